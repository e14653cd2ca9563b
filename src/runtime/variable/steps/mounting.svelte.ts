import { untrack } from 'svelte';
import type { Step } from '../setup.js';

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

/** For `afterMount`. */
export const mounting: Step = ({ options }) => (options.afterMount ? { whenMounted } : undefined);
