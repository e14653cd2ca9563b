import { publish } from './pages.js';
import { laterTaskModule } from './publish.js';

/** As a page's `run`, with `later` beside `lib`. The task is a function, or its source. */
export function runWithLater(page, task, argument, app) {
	const url = publish(laterTaskModule(task), 'svelte.js', app);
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
