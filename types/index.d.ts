import type { PersistentRunesOptions, PersistHandle } from '../dist/index.js';
import type { SynchronousSteps } from '../dist/runtime/base/options.js';

export * from '../dist/index.js';

type Literal = string | number | boolean | bigint;

/** The type that `let` gives a literal. */
type Wide<T> = T extends string
	? string
	: T extends number
		? number
		: T extends boolean
			? boolean
			: bigint;

declare global {
	/**
	 * Declares reactive state, as `$state` does, and keeps it in a storage.
	 *
	 * ```js
	 * let count = $persist(0, 'counter');
	 * ```
	 *
	 * @param initial The value when nothing is stored. It is evaluated anew on a reset.
	 * @param key The name in the storage. It is reactive, like the body of `$derived`.
	 * @param options The serializer, the storage and more. The defaults are JSON and `localStorage`.
	 */
	function $persist<T, Results = unknown>(
		initial: T,
		key: string,
		options?: PersistentRunesOptions<NoInfer<T>> & SynchronousSteps<Results>
	): T;
	/** Declares reactive state that is kept in a storage. A literal gets its wider type. */
	function $persist<T extends Literal, Results = unknown>(
		initial: T,
		key: string,
		options: PersistentRunesOptions<Wide<NoInfer<T>>> & SynchronousSteps<Results>
	): Wide<T>;

	namespace $persist {
		/** Like `$state.raw`: the value is not deeply reactive, and is stored when it is assigned. */
		function raw<T, Results = unknown>(
			initial: T,
			key: string,
			options?: PersistentRunesOptions<NoInfer<T>> & SynchronousSteps<Results>
		): T;
		/** Like `$state.raw`. A literal gets its wider type. */
		function raw<T extends Literal, Results = unknown>(
			initial: T,
			key: string,
			options: PersistentRunesOptions<Wide<NoInfer<T>>> & SynchronousSteps<Results>
		): Wide<T>;

		/** The handle of a variable, a field or an imported object that was declared with `$persist`. */
		function of<T>(variable: T): PersistHandle<T>;
	}
}
