// Messages between the tabs of an app. Released code sends and reads the same ones.
import { DEV } from 'esm-env';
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
	/** The sender has another storage that goes by the same name. */
	hasTwin?: boolean;
}

export type Message =
	| RemoteReset
	| { type: 'wiping' | 'wiped'; at: number }
	| { type: 'writes'; address: string; writes: RemoteWrite[] };

export interface Channel<Data> {
	listeners: Set<(message: Data) => void>;
	tell(message: Data): void;
}

/** A message would evict a page from the back/forward cache, so there the channel is closed. */
export function openChannel<Data>(name: string): Channel<Data> {
	const listeners = new Set<(message: Data) => void>();
	let open: (BroadcastChannel & { unref?(): void }) | undefined;
	function connect(): void {
		open ??= new BroadcastChannel(name);
		open.onmessage = ({ data }) => listeners.forEach((listener) => listener(data));
		// In a test under Node, it must not keep the process running.
		if (DEV) open.unref?.();
	}
	try {
		connect();
		addEventListener('pageshow', connect);
		addEventListener('pagehide', ({ persisted }) => {
			if (!persisted) return;
			open?.close();
			open = undefined;
		});
	} catch {
		// Without a channel, other tabs are not heard, and all else works.
	}
	return { listeners, tell: (message) => open?.postMessage(message) };
}

/** It belongs to the page, so that two bundles there do not take each other for tabs. */
export const tabs = (): Channel<Message> =>
	((page() as { tabs?: Channel<Message> }).tabs ??= openChannel('svelte-persist-rune'));
