/** Listeners by key. */
export interface Emitter<Event = void> {
	on(key: string, listener: (event: Event) => void): () => void;
	/** Calls the listeners of a key, or all of them for `null`. */
	emit(key: string | null, event: Event): void;
}

/** `toggle` is told when the first listener comes and when the last one goes. */
export function createEmitter<Event = void>(toggle?: (on: boolean) => void): Emitter<Event> {
	const listeners = new Map<string, Set<(event: Event) => void>>();
	const emit = (key: string | null, event: Event): void => {
		if (key === null) listeners.forEach((_, each) => emit(each, event));
		else for (const listener of [...(listeners.get(key) ?? [])]) listener(event);
	};
	return {
		emit,
		on(key, listener) {
			if (!listeners.size) toggle?.(true);
			const group = listeners.get(key) ?? new Set();
			listeners.set(key, group.add(listener));
			return () => {
				if (group.delete(listener) && !group.size) {
					listeners.delete(key);
					if (!listeners.size) toggle?.(false);
				}
			};
		}
	};
}

/** The `toggle` of an emitter that is fed by events on the window or the document. */
export const fromWindow =
	<E extends Event>(types: string[], listener: (event: E) => void) =>
	(on: boolean): void =>
		types.forEach((type) =>
			globalThis[on ? 'addEventListener' : 'removeEventListener']?.(
				type,
				listener as () => void,
				true
			)
		);
