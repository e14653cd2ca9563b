import { openChannel, type Channel } from '../../runtime/features/channel.js';
import type { Emitter } from './emitter.js';

/** Where the change may not show yet, `delays` says after how many milliseconds to look. */
export type KeyChange = [key: string, delays?: number[]];

/**
 * For a storage that has no event of its own. The result opens the channel on which tabs tell each
 * other which key has changed, and what arrives there goes to `changes`.
 */
export function broadcast(name: string, changes: Emitter): () => Channel<KeyChange> {
	let channel: Channel<KeyChange> | undefined;
	function onMessage([key, delays]: KeyChange): void {
		if (!delays) changes.emit(key);
		else for (const delay of delays) setTimeout(changes.emit, delay, key);
	}
	return () => {
		channel ??= openChannel(`svelte-persist-rune:${name}`);
		channel.listeners.add(onMessage);
		return channel;
	};
}
