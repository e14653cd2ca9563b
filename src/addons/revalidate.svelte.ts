import { untrack } from 'svelte';
import { IN_BROWSER } from '../runtime/base/environment.js';
import type { PersistError } from '../runtime/base/errors.js';
import type { PersistHandle } from '../runtime/base/options.js';
import { observe, type VariableEvent } from '../runtime/core/variable.js';
import { variableOf } from '../runtime/features/handle-owners.js';
import { fetchTimeOf } from './fetch-time.svelte.js';
import { assignMerged, keep } from './kept-values.js';
import { joinRequest } from './shared-request.js';

interface Revalidation {
	/** Whether a request is under way. Reactive. */
	readonly loading: boolean;
	/** What the last request threw, until one succeeds. Reactive. */
	readonly error: unknown;
	/** When the value was last fetched, in milliseconds since 1970. Reactive. */
	readonly updatedAt: number | undefined;
	/** Fetches now, fresh or not. It resolves when that has ended, also with an `error`. */
	refresh(): Promise<void>;
}

interface RevalidateOptions {
	/** For how many milliseconds a fetched value counts as fresh. Default: 0. */
	staleTime?: number;
	/** Also refresh a stale value when the user comes back to the page. Default: `false`. */
	onFocus?: boolean;
}

/** Shows the stored value at once, and refreshes it in the background when it is stale. */
export function revalidate<T>(
	handle: PersistHandle<T>,
	fetcher: (request: { key: string; signal: AbortSignal }) => T | PromiseLike<T>,
	{ staleTime = 0, onFocus = false }: RevalidateOptions = {}
): Revalidation {
	const variable = variableOf(handle);
	if (!IN_BROWSER) {
		return { loading: false, error: undefined, updatedAt: undefined, refresh: async () => {} };
	}

	let loading = $state(false);
	let error: unknown = $state.raw();
	let running: { key: string; done: Promise<void>; cancel(): void } | undefined;

	const fetchTime = fetchTimeOf(variable, handle);

	function cancel(): void {
		running?.cancel();
		running = undefined;
		loading = false;
	}

	// After `resetAll`, an answer that is on its way would bring the data back.
	function onEvent(event: VariableEvent): void {
		if (event === 'start' && untrack(() => running?.key === handle.key)) untrack(cancel);
	}
	const stopObserving = observe(variable, onEvent);

	function refresh(): Promise<void> {
		const { key } = handle;
		if (running?.key === key) return running.done;
		cancel();
		let leave: (() => void) | undefined;
		let cancelled = false;
		const over = (): boolean => cancelled || handle.key !== key;

		async function work(): Promise<void> {
			await handle.loaded;
			if (over()) return;
			const base = keep(variable);
			const request = joinRequest(variable.declaration.setup.options, key, (signal) =>
				fetcher({ key, signal })
			);
			leave = request.leave;
			const fetched = await request.result;
			if (over()) return;
			if (fetched === undefined) throw new TypeError('The fetcher of revalidate gave no value.');
			assignMerged(variable, base, {
				value: variable.declaration.setup.mapping?.toData(fetched) ?? fetched
			});
			error = undefined;
			// A value that is not stored must not count as fresh after a reload. While `enabled` is false,
			// its time is not stored either.
			const stored = await handle.flush().then(
				() => true,
				({ code }: PersistError) => code === 'disabled'
			);
			if (stored && !over()) fetchTime.mark();
		}

		loading = true;
		const done = work()
			.catch((thrown) => void (over() || (error = thrown)))
			.finally(() => cancelled || cancel());
		running = {
			key,
			done,
			cancel() {
				cancelled = true;
				leave?.();
			}
		};
		return done;
	}

	function refreshIfStale(): void {
		if (!running) fetchTime.verify();
		const age = Date.now() - Number(fetchTime.value);
		if (!(age >= 0 && age < staleTime)) void refresh();
	}

	function onReturn(): void {
		if (!document.hidden && handle.ready) refreshIfStale();
	}

	function follow(): void {
		const key = $derived(handle.key);
		$effect(() => {
			const started = key;
			let current = true;
			void untrack(async () => {
				await handle.loaded;
				await fetchTime.loaded();
				if (current) refreshIfStale();
			});
			return () => {
				current = false;
				// A refresh for the next key may have begun already.
				if (running?.key === started) cancel();
				error = undefined;
			};
		});
		$effect(() => stopObserving);
		if (!onFocus) return;
		$effect(() => {
			const events = ['focus', 'visibilitychange'];
			events.forEach((type) => addEventListener(type, onReturn));
			return () => events.forEach((type) => removeEventListener(type, onReturn));
		});
	}

	try {
		follow();
	} catch {
		// Outside a component, it goes on for as long as the page does.
		$effect.root(follow);
	}

	return {
		get loading() {
			return loading;
		},
		get error() {
			return error;
		},
		get updatedAt() {
			return fetchTime.value;
		},
		refresh: () => untrack(refresh)
	};
}
