import { expect, test } from 'vitest';
import { SLOW } from './app-pages.js';
import { serve, shell } from './apps.js';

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

/**
 * Declares the tests of an app with the source `kit-src`.
 *
 * @param app Gets its `folder` before they run.
 */
export function testKitApp(pages, app, { hasInspector, hydratesSlowly }) {
	const { browser, shows, problems, expectLibraryToPersist } = pages;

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
		const { url, output } = await serve('dev', app.folder);
		await drive(url);
		if (hasInspector) {
			await browser.page.goto(url);
			await browser.page.getByRole('button', { name: /persist/ }).click();
			await browser.page
				.getByRole('button', { name: /^visits saved src.lib.user.svelte.ts:12 / })
				.click();
		}
		expect(output()).not.toMatch(/reloading|\[vite-plugin-svelte\] (?!\.svelte-kit).*\.svelte/);
	});

	test('works when built, and 500 visitors of a cold server see only their own', SLOW, async () => {
		await shell('npm run build', app.folder);
		const { url } = await serve('start', app.folder);
		const seen = async (path, cookie) =>
			/id="seen">([^<]*)/.exec(await (await fetch(url + path, { headers: { cookie } })).text())[1];

		const visitors = Array.from({ length: 500 }, (_, i) => i);
		expect(
			await Promise.all(visitors.map((i) => seen('/', `name="v${i}"; prefs={"theme":"t${i}"}`)))
		).toEqual(visitors.map((i) => `Hello v${i}|v${i}|v${i}|t${i}|1`));
		expect(await seen('/static', 'name="someone"')).toBe('Hello guest');
		await drive(url, { slow: hydratesSlowly });
	});
}
