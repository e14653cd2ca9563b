// The transform leaves out the steps that a call cannot need. That must change nothing but the bytes.
import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser.js';
import { publish } from '../support/pages.js';

const browser = useBrowser();

const KEY = `'${'0f'.repeat(16)}'`;
const OPTIONS = [
	'',
	'{}',
	'{ debounce: 5 }',
	'{ throttle: 5, writeInitial: false }',
	'{ ttl: 1e9 }',
	'{ version: 1, migrate: { 1: (value) => value } }',
	'{ schema: (value) => value, mergeDefaults: true }',
	"{ omit: ['secret'] }",
	'{ identify: (row) => row.id }',
	'{ enabled: () => true }',
	"{ from: { key: 'old' } }",
	'{ afterMount: true }',
	'{ sync: false }',
	'o.DevalueSerializer',
	'o.BrowserLocalStorage',
	'o.BrowserSessionStorage',
	'o.BrowserCookieStorage',
	'o.BrowserIndexedDBStorage',
	"o.addPrefixStorage(o.BrowserSessionStorage, 'p.')",
	`o.addEncryptionStorage(o.BrowserLocalStorage, ${KEY})`,
	'o.buildOptions(o.SuperJsonSerializer, o.BrowserCookieStorage, { debounce: 5 })',
	'o.switchStorage(() => o.BrowserLocalStorage)'
];

/** For each kind of `initial`: it, and two other values. */
const VALUES = [
	["'zero'", "'one'", "'two'"],
	['[]', '[{ id: 1 }]', 'Array.from({ length: 300 }, (_, id) => id % 10)'],
	['{ tags: {} }', '{ tags: { a: 1 } }', '{ tags: { b: 2 } }']
];

/** Edits, follows a sibling and another document, meets a broken text, and resets. It logs each state. */
const scenario = ([initial, first, second], options) => `async () => {
	const declare = () => new (class { v = $persist(${initial}, 'k'${options && `, ${options}`}); })();
	const storage = { ...o.BrowserLocalStorage, ...(${options || '{}'}) };
	const [a, b] = [declare(), declare()];
	const handles = [$persist.of(a.v), $persist.of(b.v)];
	const log = [];
	async function note() {
		for (const handle of handles) await handle.flush().catch(({ code }) => log.push(code));
		const stored = await storage.storageRead('k');
		const errors = handles.map(({ error }) => error?.code);
		log.push(JSON.stringify([a.v, b.v, errors, stored?.replace(/\\d{13}/, 'time')]));
		return stored;
	}
	await Promise.all(handles.map(({ loaded }) => loaded));
	await note();
	a.v = ${first};
	await note();
	const areas = Object.entries({ localStorage, sessionStorage });
	const earlier = areas.map(([name, area]) => [name, { ...area }]);
	b.v = ${second};
	await note();

	// A frame is another document, so its writes arrive as those of another tab do.
	const frame = document.body.appendChild(document.createElement('iframe')).contentWindow;
	for (const [name, entries] of earlier) Object.assign(frame[name], entries);
	const heard = new Promise((resolve) => addEventListener('storage', ({ key }) => key === 'end' && resolve()));
	frame.localStorage.end = Math.random();
	await heard;
	await lib.sleep(20);
	log.push(JSON.stringify([a.v, b.v]));

	await storage.storageWrite('k', '~p1:0:0:"{');
	for (const handle of handles) await handle.reload();
	a.v = ${initial};
	await note();
	log.push([localStorage, sessionStorage].map((area) => Object.keys(area).sort()));
	b.v = ${second};
	await note();
	await lib.resetAll(storage);
	await note();
	return log;
}`;

async function play(values, options) {
	const source = `import * as lib from './lib.js';
		import * as o from 'svelte-persist-rune/options';
		const opaque = (options) => options;
		console.error = console.warn = () => {};
		export default ${scenario(values, options)}`;
	const page = await browser.open(await browser.newDevice());
	return page.evaluate(`import('${publish(source, 'svelte.js')}').then((task) => task.default())`);
}

test.each(OPTIONS)(
	'a call with the options "%s" behaves as it does with all steps',
	async (given) => {
		const fitting = given.includes('omit') ? VALUES.slice(2) : VALUES;
		for (const values of fitting) {
			const wanted = await play(values, `opaque(${given || '{}'})`);
			expect(await play(values, given), values[0]).toEqual(wanted);
		}
	}
);
