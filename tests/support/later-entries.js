import { publish } from './pages.js';

const IMPORTS = `import * as lib from './lib.js';
	import * as later from './later-entries.js';
	import { UrlStorage, UrlStorageFactory } from 'svelte-persist-rune/url';
	import { fromYjs } from 'svelte-persist-rune/yjs';`;

/** As a page's `run`, with `later` beside `lib`. The task is a function, or its source. */
export function runWithLater(page, task, argument) {
	const url = publish(`${IMPORTS}\nexport default ${task}`, 'svelte.js');
	return page.evaluate(
		`import('${url}').then((task) => task.default(${JSON.stringify(argument) ?? ''}))`
	);
}

/** Declares `window[name].value` with these arguments, and its handle as `window[name].handle`. */
export const declareField = (page, given, name = 'box') =>
	runWithLater(
		page,
		`async () => {
			const { onError } = lib;
			class Box {
				value = $persist(${given});
				handle = $persist.of(this.value);
			}
			Object.assign(window, { lib, later, ${name}: new Box() });
			await ${name}.handle.loaded;
		}`
	);
