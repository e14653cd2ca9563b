import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, onTestFailed, onTestFinished, test } from 'vitest';
import { installApp, serve, shell } from '../support/apps.js';
import { useBrowser } from '../support/browser.js';
import { EXAMPLES, writeExamples } from '../support/examples.js';

const browser = useBrowser();
const SLOW = { timeout: 180_000 };
const shows = (selector, text) => expect.poll(() => browser.page.innerText(selector)).toBe(text);
const problems = () => browser.page.logs.filter((line) => !line.startsWith('debug'));

async function expectLibraryToPersist(reload) {
	await browser.page.click('#widget');
	await reload();
	await shows('#widget', 'Clicks 1 10');
}

/** Sub-requests, thrown redirects and SvelteKit's own `cookies` are part of the request. */
async function expectOneScope(get) {
	async function answer(path, cookie = 'name=%22a%22') {
		const response = await get(path, cookie);
		const values = response.headers.getSetCookie().map((header) => header.split(';')[0]);
		return [await response.text(), values, response.headers.get('vary')?.includes('Cookie')];
	}
	expect(await answer('/outer')).toEqual(['a!', ['name=%22a!%22'], true]);
	expect(await answer('/outer?edit')).toEqual(['a?!', ['name=%22a?!%22'], true]);
	expect(await answer('/start', 'prefs={"theme":"dark"}')).toEqual(['', [], true]);
	for (const [steps, seen, value] of [
		['delete', 'guest undefined', ''],
		['edit&delete', 'guest undefined', ''],
		['delete&edit', 'guest+ "guest+"', '%22guest+%22'],
		['edit&set', 'kit "kit"', '%22kit%22'],
		['set&edit', 'kit+ "kit+"', '%22kit+%22']
	]) {
		const [text, values] = await answer(`/cookies?${steps}`);
		expect([steps, text, values.at(-1)]).toEqual([steps, seen, `name=${value}`]);
	}
}

describe.each(['kit2', 'kit3', 'oldest'])('%s', (name) => {
	let folder;
	beforeAll(async () => {
		folder = await installApp(name, { source: 'kit-src' });
		if (name !== 'kit3') return;
		const config = EXAMPLES['vite.config.js'].replace('persist()', 'persist({ inspector: true })');
		writeFileSync(`${folder}/vite.config.js`, config);
	});

	test('passes svelte-check', SLOW, async () => {
		expect(await shell('npm run check', folder)).toMatch(/0 errors (and )?0 warnings/i);
	});

	async function drive(url, { slow } = {}) {
		const { page } = browser;
		const visit = async (path) => {
			await page.goto(url + path);
			await page.waitForSelector('body[data-hydrated]', { timeout: 90_000 });
		};
		const get = (path, cookie) => fetch(url + path, { headers: { cookie }, redirect: 'manual' });

		await visit('/');
		await page.click('#rename');
		await shows('#seen', 'Hello Zoë|guest|Zoë|light|1');

		// The first paint, and a form action, without JavaScript.
		const plain = await browser.context.browser().newContext({ javaScriptEnabled: false });
		await plain.addCookies(await browser.context.cookies());
		const still = await plain.newPage();
		await still.goto(url);
		await Promise.all([still.waitForEvent('load'), still.click('#theme')]);
		expect(await still.textContent('#seen')).toBe('Hello Zoë|Zoë|Zoë|dark|1');

		const render = await get('/', `name=%22${'x'.repeat(5000)}%22; prefs={`);
		expect(await render.text()).toContain('Hello guest|guest|guest|light|1');
		expect([render.headers.get('vary'), render.headers.getSetCookie()]).toEqual([
			expect.stringContaining('Cookie'),
			[]
		]);
		const endpoint = await get('/api', 'name=%22a%22');
		expect(endpoint.headers.get('vary')).toContain('Accept, Cookie');
		expect(endpoint.headers.getSetCookie()).toEqual(['name=%22a!%22; Path=/; SameSite=Strict']);
		const guard = await get('/guard', '');
		expect(guard.headers.getSetCookie()).toEqual([
			'name=%22sent%20away%3B%20politely%22; Path=/; SameSite=Strict'
		]);

		await expectOneScope(get);

		const form = JSON.stringify({
			text: 'mine',
			long: 'mine too',
			on: true,
			size: 'l',
			pick: 'b',
			items: ['x', 'y']
		});
		await page.evaluate((form) => {
			Object.assign(localStorage, { form, picture: '"data:,picture"', avatar: '"data:,avatar"' });
		}, form);
		await visit(slow ? '/hydrate?slow' : '/hydrate');
		const hydrated = () =>
			page.evaluate(() => {
				const one = (selector) => document.querySelector(selector);
				return [
					...['#text.on', 'p#branch', 'li + li', '#html'].map(
						(selector) => one(selector)?.textContent
					),
					...['#input', 'textarea', 'select'].map((selector) => one(selector).value),
					...['#check', '#large'].map((selector) => one(selector).checked),
					...['#picture', '#avatar'].map((selector) => one(selector).src),
					localStorage.form
				];
			});
		await expect
			.poll(hydrated)
			.toEqual([
				'mine',
				'on',
				'y',
				'data:,picture',
				'mine',
				'mine too',
				'b',
				true,
				true,
				'data:,picture',
				'data:,avatar',
				form
			]);

		await visit('/library');
		await expectLibraryToPersist(() => visit('/library'));
		expect(problems()).toEqual([]);
	}

	test('works in development', SLOW, async () => {
		const { url, output } = await serve('dev', folder);
		await drive(url);
		if (name !== 'oldest') {
			await browser.page.goto(url);
			await browser.page.getByRole('button', { name: /persist/ }).click();
			await browser.page
				.getByRole('button', { name: /^visits saved src.lib.user.svelte.ts:12 / })
				.click();
		}
		expect(output()).not.toMatch(/reloading|\[vite-plugin-svelte\] (?!\.svelte-kit).*\.svelte/);
	});

	test('works when built, and 500 visitors of a cold server see only their own', SLOW, async () => {
		await shell('npm run build', folder);
		const { url } = await serve('start', folder);
		const seen = async (path, cookie) =>
			/id="seen">([^<]*)/.exec(await (await fetch(url + path, { headers: { cookie } })).text())[1];

		const visitors = Array.from({ length: 500 }, (_, i) => i);
		expect(
			await Promise.all(visitors.map((i) => seen('/', `name="v${i}"; prefs={"theme":"t${i}"}`)))
		).toEqual(visitors.map((i) => `Hello v${i}|v${i}|v${i}|t${i}|1`));
		expect(await seen('/static', 'name="someone"')).toBe('Hello guest');
		await drive(url, { slow: name !== 'oldest' });
	});
});

describe('plain Vite', () => {
	let folder;
	beforeAll(async () => {
		folder = await installApp('vite', { fromGit: true });
		writeExamples(folder, ['svelte.config.js']);
	});

	test('passes svelte-check, with the expected type errors', SLOW, async () => {
		expect(await shell('npm run check', folder)).toMatch(/0 errors (and )?0 warnings/i);
	});

	test('svelte-check shows a mistake as an error at its place, and fails', SLOW, async () => {
		const file = `${folder}/src/mistake.svelte`;
		writeFileSync(file, "<script>\n\tlet { v } = $persist({ v: 0 }, 'k');\n</script>\n\n{v}\n");
		onTestFinished(() => rmSync(file));
		const { message } = await shell('npx svelte-check --output machine', folder).catch(
			(error) => error
		);
		expect(message).toMatch(/ERROR "src.mistake.svelte" 2:\d+ .*persist_destructuring/);
		expect(message).toMatch(/1 ERRORS 0 WARNINGS/);
	});

	test('passes ESLint with the documented set-up, and not without', SLOW, async () => {
		const snippet = EXAMPLES['eslint.config.js'];
		writeFileSync(`${folder}/eslint.config.js`, snippet);
		await shell('npm run lint', folder);
		writeFileSync(`${folder}/eslint.config.js`, snippet.replace("$persist: 'readonly'", ''));
		await expect(shell('npm run lint', folder)).rejects.toThrow("'$persist' is not defined");
	});

	test(
		'in development loads once, and hot reload keeps the value and one writer',
		SLOW,
		async () => {
			const { page } = browser;
			const { url, output } = await serve('dev', folder);
			await page.addInitScript(() => {
				sessionStorage.loads = +(sessionStorage.loads ?? 0) + 1;
				const { setItem } = Storage.prototype;
				window.writes = [];
				Storage.prototype.setItem = function (key, text) {
					window.writes.push(key);
					setItem.call(this, key, text);
				};
			});
			await page.goto(url);
			await page.click('#count');

			// In one step: Vite could read a half-written file, and ignores a second change within 50 ms.
			function edit(file, from, to) {
				const path = `${folder}/src/${file}`;
				writeFileSync(`${folder}/edited`, readFileSync(path, 'utf8').replace(from, to));
				renameSync(`${folder}/edited`, path);
			}
			onTestFailed(() => console.log(output(), page.logs));
			edit('app.svelte', 'edition', 'revised');
			await shows('h1', 'First revised');
			edit('todos.svelte.ts', 'export', 'Object.assign(globalThis, { reloaded: true });\nexport');
			await page.waitForFunction('globalThis.reloaded');

			await page.evaluate('writes.length = 0');
			await page.click('#count');
			await shows('#count', '2 [1,2]');
			expect(await page.evaluate('[writes.sort(), sessionStorage.loads]')).toEqual([
				['count', 'todos'],
				'1'
			]);
			await expectLibraryToPersist(() => page.reload());
			expect(problems()).toEqual([]);
		}
	);

	test('works when built', SLOW, async () => {
		await shell('npm run build', folder);
		const { page } = browser;
		await page.goto((await serve('start', folder)).url);
		await page.click('#count');
		await expectLibraryToPersist(() => page.reload());
		await shows('#count', '1 [1]');
	});
});
