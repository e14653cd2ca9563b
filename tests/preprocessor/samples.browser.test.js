import { vitePreprocess } from '@sveltejs/vite-plugin-svelte';
import { readdirSync, readFileSync } from 'node:fs';
import persist, { transformModule } from 'svelte-persist-rune/preprocessor';
import { compile, compileModule, preprocess } from 'svelte/compiler';
import { transformWithOxc } from 'vite';
import { describe, expect, test } from 'vitest';
import { publish, useBrowser } from '../support/browser.js';
import { useServer } from '../support/server.js';

const browser = useBrowser();
const server = useServer();
const types = vitePreprocess({ script: true, style: false });
const windows = (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`;

const through = (groups) => async (source, filename) =>
	(await preprocess(source, groups, { filename })).code;

const COMPONENT_WAYS = {
	'the plugin': (source) => source,
	'before vitePreprocess': through([persist(), types]),
	'after vitePreprocess': through([types, persist()]),
	'twice, with CRLF and a BOM': (source, name) =>
		through([persist(), persist()])(windows(source), name)
};
const MODULE_WAYS = {
	'the plugin': (source) => source,
	'transformModule, with CRLF and a BOM': (source, name) =>
		transformModule(windows(source), name).code
};

const samples = readdirSync('fixtures/transform').filter((name) => name.includes('.svelte'));

describe.each(samples)('%s', (name) => {
	const source = readFileSync(`fixtures/transform/${name}`, 'utf8');
	const extension = name.slice(name.indexOf('.') + 1);
	const isComponent = extension === 'svelte';
	const count = source.match(/\bprobe\(/g).length;

	test.each(Object.entries(isComponent ? COMPONENT_WAYS : MODULE_WAYS))(
		'runs: %s',
		async (label, way) => {
			// Equal text would be one module, which runs only once.
			const code = await way(source.replace('\n', `${' '.repeat(label.length)}\n`), name);

			const probes = [];
			globalThis.probe = (...probe) => probes.push(probe);
			const loaded = await server.load(code, extension);
			if (isComponent) await server.render(loaded.default);
			expect(probes.map(([, read]) => read())).toEqual(Array(count).fill(1));
			for (const [, read, write] of probes.filter((probe) => probe[2])) {
				write(5);
				expect(read()).toBe(5);
			}

			const keys = probes.map(([key]) => key);
			await browser.run((keys) => {
				for (const key of keys) localStorage.setItem(key, '10');
				window.probes = [];
				window.probe = (key, read, write) => window.probes.push({ key, first: read(), write });
			}, keys);
			if (isComponent) await browser.page.mount(code);
			else await browser.page.evaluate(`import('${publish(code, extension)}').then(() => {})`);
			const seen = await browser.run(async () => {
				for (const { write } of window.probes) write?.(11);
				await lib.tick();
				return window.probes.map(({ key, first }) => [key, first, localStorage.getItem(key)]);
			});
			expect(seen).toEqual(probes.map(([key, , write]) => [key, 10, write ? '11' : '10']));
			expect(await browser.page.evaluate('localStorage.overridden')).toBeUndefined();
			expect(browser.page.logs).toEqual([]);
		}
	);

	test.each(['client', 'server'])('causes no warning for the %s', async (generate) => {
		const options = { filename: name, generate };
		const { warnings } = isComponent
			? compile(await through([persist()])(source, name), options)
			: compileModule(
					transformModule((await transformWithOxc(source, name)).code, name).code,
					options
				);
		expect(warnings.map(({ code, frame }) => `${code}\n${frame}`)).toEqual([]);
	});
});

test('a stack trace points at the line that threw', async () => {
	const { Model } = await server.load(
		`export class Model {\n\t#a = $persist(1, 'a');\n\tb = $persist(\n\t\tmissing(),\n\t\t'b');\n}`,
		'svelte.ts'
	);
	expect.assertions(1);
	try {
		new Model();
	} catch (error) {
		server.fixStack(error);
		expect(error.stack.split('\n')[1]).toMatch(/\.svelte\.ts:4:3\)?$/);
	}
});
