/** Makes a `$persist` that was never compiled fail with the cure, not with a `ReferenceError`. */
export function explainMissingPlugin(): void {
	const fail = (): never => {
		throw new Error(
			'`$persist` was not compiled in this file. It works in .svelte, .svelte.js and .svelte.ts ' +
				"files, with `persist()` from 'svelte-persist-rune/preprocessor' in `preprocess`, or that from " +
				"'svelte-persist-rune/vite' in Vite's `plugins`."
		);
	};
	(globalThis as Record<string, unknown>).$persist ??= Object.assign(fail, { raw: fail, of: fail });
}
