import { untrack } from 'svelte';
import type { PersistHandle } from '../runtime/base/options.js';
import { IN_BROWSER } from '../runtime/base/environment.js';
import { observe } from '../runtime/core/variable.js';
import { variableOf } from '../runtime/features/handle-owners.js';
import { followResets } from '../runtime/features/reset.js';
import { same } from '../runtime/value/compare.js';
import { assignMerged, keep, type Kept } from './kept-values.js';

interface History {
	/** Whether there is a step to take back. Reactive. */
	readonly canUndo: boolean;
	/** Whether there is a step to repeat. Reactive. */
	readonly canRedo: boolean;
	/** Takes back this tab's last step, and leaves what other tabs have changed since. */
	undo(): void;
	/** Repeats the step that was last taken back. */
	redo(): void;
	/** Forgets all steps. */
	clear(): void;
}

/** Taking a step leads from one value to another. The two share all that it has not changed. */
interface Step {
	from: Kept;
	to: Kept;
}

/**
 * Undo and redo for a persisted variable. The changes of one tick are one step.
 *
 * @param options.limit The most steps that are kept. Default: 50.
 */
export function createHistory(
	handle: PersistHandle,
	{ limit = 50 }: { limit?: number } = {}
): History {
	if (!(limit >= 1)) throw new TypeError('The `limit` of createHistory must be at least 1.');
	const variable = variableOf(handle);
	const stacks: Record<'undo' | 'redo', Step[]> = { undo: [], redo: [] };
	let canUndo = $state(false);
	let canRedo = $state(false);
	let last: Kept;

	function publish(): void {
		canUndo = stacks.undo.length > 0;
		canRedo = stacks.redo.length > 0;
	}

	/** Gives the step that leads back from the value as it is now to the one that was last seen. */
	function catchUp(): Step {
		const to = last;
		last = keep(variable, last);
		return { from: last, to };
	}

	function record(): void {
		const step = catchUp();
		if (same(step.from.value, step.to.value)) return;
		if (stacks.undo.push(step) > limit) stacks.undo.shift();
		stacks.redo = [];
		publish();
	}

	function travel(way: 'undo' | 'redo', back: 'undo' | 'redo'): void {
		if (!IN_BROWSER) return;
		record();
		const step = stacks[way].pop();
		if (!step) return;
		// Whatever differs from `from` was changed by another tab, and wins.
		assignMerged(variable, step.from, step.to);
		stacks[back].push(catchUp());
		publish();
	}

	function clear(): void {
		if (!IN_BROWSER) return;
		catchUp();
		stacks.undo = [];
		stacks.redo = [];
		publish();
	}

	// A logout in another tab must not leave steps that lead back.
	followResets();
	// On a server a history could outlive its request, so it records nothing there.
	untrack(clear);
	observe(variable, (event) => {
		if (event === 'edit') untrack(record);
		else if (event === 'storage') untrack(catchUp);
		else if (event === 'start') untrack(clear);
	});

	return {
		get canUndo() {
			return canUndo;
		},
		get canRedo() {
			return canRedo;
		},
		undo: () => untrack(() => travel('undo', 'redo')),
		redo: () => untrack(() => travel('redo', 'undo')),
		clear: () => untrack(clear)
	};
}
