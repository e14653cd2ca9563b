// Messages between the tabs of an app. Released code sends and reads the same ones.
import type { Write } from '../base/options.js';
import { page } from '../core/page.js';

/** A write as its own tab reports it. Only that tab knows for sure which text it had read. */
export interface RemoteWrite extends Write {
	id?: string;
	at: number;
	/** It holds no edit of its own, and only brings back those that were overwritten. */
	isRepair?: boolean;
}

/** A `resetAll`, for the other tabs. */
export interface RemoteReset {
	type: 'wipe';
	at: number;
	storage: string;
	prefix: string;
	kept: string[];
	/** For a storage without a name, which only its addresses tell from others of its kind. */
	only?: string[];
}

export type Message =
	| RemoteReset
	| { type: 'wiping' | 'wiped'; at: number }
	| { type: 'writes'; address: string; writes: RemoteWrite[] };

/** It belongs to the page, so that two bundles there do not take each other for tabs. */
export function channel(): BroadcastChannel | undefined {
	const shared = page() as object as { channel?: BroadcastChannel & { unref?(): void } };
	try {
		shared.channel ??= new BroadcastChannel('svelte-persist-rune');
		// In a test under Node, it must not keep the process running.
		shared.channel.unref?.();
	} catch {
		// A page that may not use storages has no other tabs to hear from.
	}
	return shared.channel;
}

export const tellTabs = (message: Message): void => channel()?.postMessage(message);
