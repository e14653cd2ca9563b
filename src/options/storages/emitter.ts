/** Listeners by key. */
export interface Emitter<Event = void> {
	on(key: string, listener: (event: Event) => void): () => void;
	/** Calls the listeners of a key, or all of them for `null`. */
	emit(key: string | null, event: Event): void;
}

export function createEmitter<Event = void>(): Emitter<Event> {
	const listeners = new Map<string, Set<(event: Event) => void>>();
	const emit = (key: string | null, event: Event): void => {
		if (key === null) listeners.forEach((_, each) => emit(each, event));
		else for (const listener of [...(listeners.get(key) ?? [])]) listener(event);
	};
	return {
		emit,
		on(key, listener) {
			const group = listeners.get(key) ?? new Set();
			group.add(listener);
			listeners.set(key, group);
			return () => {
				const wasListed = group.delete(listener);
				if (wasListed && !group.size) listeners.delete(key);
			};
		}
	};
}

/** An emitter that tells `toggle` when the first listener comes and when the last one goes. */
export function createToggledEmitter(toggle: (on: boolean) => void): Emitter {
	const { emit, on } = createEmitter();
	const active = new Set<() => void>();
	return {
		emit,
		on(key, listener) {
			if (!active.size) toggle(true);
			const stop = on(key, listener);
			active.add(stop);
			return () => {
				stop();
				if (active.delete(stop) && !active.size) toggle(false);
			};
		}
	};
}
