import { DEV } from 'esm-env';
import { untrack } from 'svelte';
import { GatedConnection } from '../../sync/gated-connection.js';
import type { Followed, Step } from '../setup.js';
import { Watcher } from '../watcher.svelte.js';

/** For `enabled`. A function that throws allows nothing. */
export const consent: Step = ({ options, followers = [] }) => {
	if (!options.enabled) return;
	function isEnabled(onFailure?: (error: unknown) => void): boolean {
		try {
			// The promise of an `async` function is no consent.
			const answer: unknown = options.enabled!();
			if (answer instanceof Promise) throw TypeError('`enabled` must not be asynchronous');
			return !!answer;
		} catch (error) {
			onFailure?.(error);
			return false;
		}
	}

	const watcher = new Watcher<Followed>(({ link }) => {
		isEnabled((error) => {
			if (DEV)
				console.warn(`[svelte-persist-rune] \`enabled\` of "${link.entry.key}" threw.`, error);
		});
		untrack(() => (link as GatedConnection).follow());
	});
	return {
		isEnabled: () => isEnabled(),
		Connection: GatedConnection,
		followers: [...followers, watcher]
	};
};
