import { untrack } from 'svelte';
import type { Entry } from '../core/entry.js';
import type { Step } from '../core/variable.js';

/** SvelteKit loads modules well before it hydrates, and adds this element when it has. */
const hasHydrated = (): boolean =>
	!Object.keys(globalThis).some((name) => name.startsWith('__sveltekit')) ||
	!!document.getElementById('svelte-announcer');

/** Runs a task once the component has mounted, or outside one, once the page has hydrated. */
function whenMounted(task: () => void): void {
	try {
		$effect(() => untrack(task));
	} catch {
		setTimeout(() => {
			if (hasHydrated()) return task();
			const observer = new MutationObserver(() => {
				if (!hasHydrated()) return;
				observer.disconnect();
				task();
			});
			observer.observe(document, { childList: true, subtree: true });
		});
	}
}

/** For `afterMount`. If the key changes before then, only the last one is read. */
export const mounting: Step = ({ options }) => {
	if (!options.afterMount) return;
	let isMounted = false;
	let latest: Entry | undefined;
	function onMounted(): void {
		isMounted = true;
		latest!.open();
		latest = undefined;
	}
	return {
		open(entry) {
			if (isMounted) return entry.open();
			if (!latest) whenMounted(onMounted);
			latest = entry;
		}
	};
};
