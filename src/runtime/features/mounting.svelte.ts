import { untrack } from 'svelte';
import { capture, dataOf } from '../core/codec.js';
import { withControlWrites } from '../core/control-writes.js';
import type { Entry } from '../core/entry.js';
import type { Step } from '../core/variable.js';
import { same } from '../value/compare.js';

/** SvelteKit loads modules well before it hydrates, and adds this element when it has. */
export const hasHydrated = (): boolean =>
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

/** What bound controls have written so far is no edit, and gives way to the stored value. */
function excuseControls(entry: Entry): void {
	const { codec, holder, known } = entry;
	if (!known.isUnread || !entry.isEdited()) return;
	const payloads = [capture(codec, entry.initial), known.base, holder.payload()];
	if (payloads.some((payload) => payload instanceof Error)) return;
	const [initial, base, value] = payloads.map((payload) => dataOf(codec, payload));
	const excused = withControlWrites(initial, base, value);
	if (!same(excused, base)) entry.markUnread(capture(codec, excused));
}

/** For `afterMount`. If the key changes before then, only the last one is read. */
export const mounting: Step = ({ options, postpone }) => {
	if (!options.afterMount) return;
	let isMounted = false;
	let latest: Entry | undefined;
	function onMounted(): void {
		isMounted = true;
		excuseControls(latest!);
		latest!.open();
		latest = undefined;
	}
	return {
		// In a module, an edit can be noticed before the end of hydration is.
		postpone(entry) {
			if (!isMounted) excuseControls(entry);
			return !!postpone?.(entry);
		},
		open(entry) {
			if (isMounted) return entry.open();
			if (!latest) whenMounted(onMounted);
			latest = entry;
		}
	};
};
