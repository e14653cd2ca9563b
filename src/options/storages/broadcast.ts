import { createToggledEmitter, type Emitter } from './emitter.js';

interface Broadcast {
	on: Emitter['on'];
	/** Where the change may not show yet, `delays` says after how many milliseconds to look. */
	tell(key: string, delays?: number[]): void;
}

/** Tells other tabs which key changed, for a storage that has no event of its own. */
export function broadcast(name: string): Broadcast {
	let channel: BroadcastChannel | undefined;
	const open = (): BroadcastChannel => new BroadcastChannel(`svelte-persist-rune:${name}`);
	const changes: Emitter = createToggledEmitter((on) => {
		channel?.close();
		channel = on ? open() : undefined;
		channel?.addEventListener('message', ({ data: [key, delays] }) => {
			if (!delays) changes.emit(key);
			else for (const delay of delays) setTimeout(changes.emit, delay, key);
		});
	});
	return {
		on: changes.on,
		tell(key, delays) {
			const sender = channel ?? open();
			sender.postMessage([key, delays]);
			if (sender !== channel) sender.close();
		}
	};
}
