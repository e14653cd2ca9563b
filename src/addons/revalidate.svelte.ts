import { untrack } from 'svelte';
import type { PersistHandle } from '../runtime/contracts/handle.js';
import type { Options } from '../runtime/contracts/options.js';
import { IN_BROWSER } from '../runtime/contracts/side.js';
import { configure, consent, declare, keyed, switches } from '../runtime/index.js';
import { handle as handleOf, variableOf } from '../runtime/variable/handle.svelte.js';
import { assignMerged, keep } from './kept-snapshots.js';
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

/** The time of the last fetch is a second entry in the value's storage, and shares nothing else. */
function stampOptions(options: Options): Options {
	const kept = Object.entries(options).filter(([name]) =>
		/^(storage|sync$|enabled$|onError$)/.test(name)
	);
	return { ...Object.fromEntries(kept), writeInitial: false };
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
	let updatedAt: unknown = $state.raw();
	let running: { key: string; done: Promise<void>; cancel(): void } | undefined;

	const stamp = declare(
		() => undefined,
		keyed(() => `${handle.key}.updated`),
		configure(() => stampOptions(variable.setup.options), [switches, consent]),
		{ raw: true },
		() => updatedAt,
		(value) => (updatedAt = value)
	);
	updatedAt = stamp.start();

	function cancel(): void {
		running?.cancel();
		running = undefined;
		loading = false;
	}

	// After `resetAll`, an answer that is on its way would bring the data back.
	variable.observe((event) => {
		if (event === 'start' && untrack(() => running?.key === handle.key)) untrack(cancel);
	});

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
			const request = joinRequest(variable.setup.options, key, (signal) =>
				fetcher({ key, signal })
			);
			leave = request.leave;
			const fetched = await request.result;
			if (over()) return;
			if (fetched === undefined) throw new TypeError('The fetcher of revalidate gave no value.');
			assignMerged(variable, base, { value: fetched, plain: false });
			error = undefined;
			// A value that is not stored must not count as fresh after a reload.
			const stored = await handle.flush().then(
				() => true,
				() => false
			);
			if (stored && !over()) updatedAt = Date.now();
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
		const age = Date.now() - Number(updatedAt);
		if (!(age >= 0 && age < staleTime)) void refresh();
	}

	function onReturn(): void {
		if (!document.hidden) refreshIfStale();
	}

	function follow(): void {
		const key = $derived(handle.key);
		$effect(() => {
			const started = key;
			let current = true;
			void untrack(async () => {
				await handle.loaded;
				await handleOf(stamp).loaded;
				if (!current) return;
				// The stamp can outlast its value: after a reset, an expiry or a failed migration.
				const { kind } = variable.link.entry.arrival ?? {};
				if (kind !== 'value' && kind !== 'migrated' && !running) updatedAt = undefined;
				refreshIfStale();
			});
			return () => {
				current = false;
				// A refresh for the next key may have begun already.
				if (running?.key === started) cancel();
				error = undefined;
			};
		});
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
			return typeof updatedAt === 'number' ? updatedAt : undefined;
		},
		refresh: () => untrack(refresh)
	};
}
