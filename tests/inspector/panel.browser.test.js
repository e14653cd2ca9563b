import { svelte } from '@sveltejs/vite-plugin-svelte';
import { cpSync, readFileSync } from 'node:fs';
import persist from 'svelte-persist-rune/vite';
import { build, createServer } from 'vite';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { useBrowser } from '../support/browser.js';
import { createApp, installCurrent } from '../support/page-server.js';
import { writeSource } from '../support/publish.js';
import { fixtureOf, RELEASES } from '../support/releases.js';

const browser = useBrowser();
let root;
let server;
const config = (inspector) => ({
	root,
	configFile: false,
	logLevel: 'error',
	plugins: [svelte({ configFile: false }), persist({ inspector })]
});

beforeAll(async () => {
	root = createApp('inspected', installCurrent);
	cpSync('fixtures/inspected', root, { recursive: true });
	server = await createServer({
		...config(true),
		optimizeDeps: { include: ['svelte-persist-rune/url'] },
		server: { host: '127.0.0.1', port: 0, watch: null }
	});
	await server.listen();
});
afterAll(() => server.close());

const button = (name) =>
	browser.page.getByRole('button', { name, exact: typeof name === 'string' });
const row = (key) => button(new RegExp(`^${key} `));
const detail = () => browser.page.getByRole('region', { name: 'Selected variable' });
const says = (locator, text) => expect.poll(() => locator.textContent()).toMatch(text);
const read = (code) => browser.page.evaluate(code);
const becomes = (code, value) => expect.poll(() => read(code)).toEqual(value);

async function open(stored = {}) {
	const { page } = browser;
	const [url] = server.resolvedUrls.local;
	await page.goto(`${url}blank.html`);
	await page.evaluate((stored) => void Object.assign(localStorage, stored), stored);
	await page.goto(url);
	await button(/persist/).click({ timeout: 50_000 });
	return page;
}
async function show(key, view) {
	await row(key).click();
	await button(view).click();
}

test('it lists each variable with its place, storage, size and status', async () => {
	await open({ settings: '{' });
	await read('shop.draft = "Dear"');
	await says(row('theme'), 'theme saved src/app.svelte:4 localStorage · 7 B');
	await says(row('orders'), 'orders saved src/shop.svelte.ts:12 IndexedDB · 2 B');
	await says(row('draft'), 'pending');
	await says(row('settings'), 'failed: unreadable');
	await row('settings').click();
	await says(detail(), 'Check the serializer');
});

test('it lists a variable in the address, and shows its parameters', async () => {
	const source = `import { UrlStorage } from 'svelte-persist-rune/url';
		export const filters = $persist({ q: '' }, 'f', UrlStorage);`;
	await open();
	const module = writeSource(root, source, 'svelte.js');
	await read(`import('/${module}').then(({ filters }) => void (filters.q = 'a b'))`);
	await becomes('location.search', '?f.q=a+b');
	await says(row('f'), /^f saved .* address · 11 B/);
	await show('f', 'Stored text');
	await says(detail(), 'f.q=a+b');
});

test('a value is edited in the tree and as text, refused if it is broken, and reset', async () => {
	const page = await open();
	await page.getByLabel('value.coupon').fill('"SPRING"');
	await page.keyboard.press('Enter');
	await becomes('JSON.parse(localStorage.cart).coupon', 'SPRING');

	await button('Edit as text').click();
	await page.getByLabel('Value as text').fill('{');
	await button('Apply').click();
	await says(page.getByRole('status'), 'JSON');
	await page.getByLabel('Value as text').fill('{"items":[]}');
	await button('Apply').click();
	await becomes('localStorage.cart', '{"items":[]}');
	await button('Reset').click();
	await becomes('[localStorage.cart, shop.cart.items.length]', [undefined, 1]);
});

test('stored text is shown as it is and decrypted, and never runs', async () => {
	const markup = '<img src=x onerror=window.ran=1>';
	const page = await open({ cart: JSON.stringify({ [markup]: markup }), settings: markup });
	await read(`shop.orders.push('${markup}'); shop.settings.size++`);
	for (const [key, view] of [
		['cart', 'Value'],
		['cart', 'Timeline'],
		['settings', 'Backups'],
		['orders', 'Stored text']
	]) {
		await show(key, view);
		await says(detail(), markup);
		expect(await page.locator('img').count()).toBe(0);
	}
	await says(detail(), '~e1:');
	expect(await read('window.ran')).toBeUndefined();
});

test('the timeline gives the origin of each change, goes back, and is bounded', async () => {
	const page = await open({ settings: '20' });
	const origins = () => page.locator('.origin').allTextContents();
	await show('settings', 'Timeline');
	await read('shop.settings.size = 21');
	const other = await browser.context.newPage();
	await other.goto(`${page.url()}blank.html`);
	await other.evaluate(`localStorage.settings = '~p1:1:0:{"size":22}'`);
	await expect.poll(origins).toEqual(['another tab', 'this tab', 'migration']);
	await button('Go back').last().click();
	await becomes('localStorage.settings', '~p1:1:0:{"size":20}');

	await read(
		'(async () => { for (let n = 0; n < 80; n++) await new Promise((end) => setTimeout(end, 0, shop.settings.size++)); })()'
	);
	await expect.poll(async () => (await origins()).length).toBe(50);

	await show('code', 'Timeline');
	await read('shop.code = "1234"');
	await expect.poll(origins).toEqual(['expiry', 'this tab', 'initial value']);
});

test('a backup is listed and restored', async () => {
	await open({ 'cart.backup-1': '{"items":[],"coupon":"OLD"}' });
	await button('Backups').click();
	await button('Restore').click();
	await becomes('localStorage.cart', '{"items":[],"coupon":"OLD"}');
});

test('all values are exported and imported as a file', async () => {
	const page = await open({ theme: '"dark"' });
	await read('shop.orders.push("first")');
	const [download] = await Promise.all([page.waitForEvent('download'), button('Export').click()]);
	const buffer = readFileSync(await download.path());
	await page.click('#theme');
	await read('shop.orders.pop()');
	const give = (buffer) =>
		page.setInputFiles('[type=file]', { name: 'a.json', mimeType: 'application/json', buffer });
	await give(Buffer.from('[]'));
	await says(page.getByRole('status'), 'Nothing was imported from a.json');
	await give(buffer);
	await becomes('[localStorage.theme, [...shop.orders]]', ['"dark"', ['first']]);
});

test.each(RELEASES.slice(1))('a file that %s has exported is imported', async (commit) => {
	const page = await open();
	await page.setInputFiles('[type=file]', fixtureOf(commit, 'export.json'));
	await says(page.getByRole('status'), 'Imported 6.');
	await becomes('[localStorage.theme, [...shop.orders], shop.settings.size, shop.cart.coupon]', [
		'"light!"',
		['Zoë'],
		30,
		'A;B'
	]);
});

test('it works by keyboard, and follows the colour scheme', async () => {
	const page = await open();
	const colour = () =>
		page.getByRole('dialog').evaluate((panel) => getComputedStyle(panel).backgroundColor);
	const light = await colour();
	await page.emulateMedia({ colorScheme: 'dark' });
	expect(await colour()).not.toBe(light);

	for (const key of ['Escape', 'Enter', 't', 'h', 'ArrowDown']) await page.keyboard.press(key);
	for (let n = 0; n < 7; n++) await page.keyboard.press('Tab');
	await page.keyboard.type('dark\n');
	await becomes('localStorage.theme', '"dark"');
});

test('from an edited field, Tab keeps the focus, a click arrives, and Escape stores nothing', async () => {
	const page = await open();
	const focused = () => page.locator('input:focus, summary:focus, button:focus').count();
	await page.locator('summary').nth(1).click();
	await page.locator('summary').nth(2).click();
	await page.getByLabel('value.items.0.id').fill('7');
	await page.keyboard.press('Tab');
	await becomes('shop.cart.items[0].id', 7);
	await page.waitForTimeout(300);
	expect(await focused()).toBe(1);

	await page.getByLabel('value.coupon').fill('"half');
	await page.keyboard.press('Escape');
	await page.keyboard.press('Tab');
	expect(await page.getByLabel('value.coupon').inputValue()).not.toContain('half');
	expect(await read('shop.cart.coupon')).toBe(null);

	await page.getByLabel('value.coupon').fill('"A"');
	await button('Timeline').click({ delay: 200 });
	await says(detail(), 'coupon = "A"');
});

test('Apply keeps what another tab has added meanwhile', async () => {
	const page = await open({ cart: '{"items":[],"coupon":""}' });
	await button('Edit as text').click();
	await page.getByLabel('Value as text').fill('{"items":[],"coupon":"TYPED"}');
	const other = await browser.context.newPage();
	await other.goto(`${page.url()}blank.html`);
	await other.evaluate(`localStorage.cart = '{"items":[{"id":9}],"coupon":""}'`);
	await becomes('shop.cart.items.length', 1);
	await button('Apply').click();
	await becomes('localStorage.cart', '{"items":[{"id":9}],"coupon":"TYPED"}');
});

test.each(['Restore', 'Edit as text'])(
	'%s replaces broken text by the value that is shown',
	async (way) => {
		await open();
		await read(`localStorage.theme = '~e1:broken', dispatchEvent(new Event('online'))`);
		await says(row('theme'), 'failed');
		const shown = await read('document.querySelector("#theme").textContent');
		await read(`localStorage['theme.backup-1'] = '${JSON.stringify(shown)}'`);
		await show('theme', way === 'Restore' ? 'Backups' : way);
		await button(way === 'Restore' ? way : 'Apply').click();
		await becomes('localStorage.theme', JSON.stringify(shown));
	}
);

test('a disabled variable is in neither an export nor an import, and an empty key has a title', async () => {
	const page = await open();
	const source = `export const barred = $persist({ secret: 1 }, 'barred', { enabled: () => false });
		export const bare = $persist({}, '');`;
	await read(`import('/${writeSource(root, source, 'svelte.js')}').then(() => {})`);
	await button(/^\(empty key\) saved/).waitFor();
	const [download] = await Promise.all([page.waitForEvent('download'), button('Export').click()]);
	expect(readFileSync(await download.path(), 'utf8')).not.toContain('barred');
	await page.setInputFiles('[type=file]', await download.path());
	await says(page.getByRole('status'), 'Imported 7.');
});

test('an instance is shown with its class, and edited in place', async () => {
	const page = await open();
	const source = `import { ModelSerializerFactory } from 'svelte-persist-rune/options';
		class Todo { title = $state('a'); due = new Date(0); }
		export const todo = $persist(new Todo(), 'todo', ModelSerializerFactory({ Todo }));`;
	await read(
		`import('/${writeSource(root, source, 'svelte.js')}').then(({ todo }) => void (window.todo = todo))`
	);
	await row('todo').click();
	await says(detail(), /Todo\{due, title\}.*Date\(1970-01-01/);
	await page.getByLabel('value.title').fill('b');
	await page.keyboard.press('Enter');
	await becomes('todo.title', 'b');
	await button('Timeline').click();
	await button('Go back').click();
	await becomes('todo.title', 'a');
});

test('on a phone, a failed entry leaves room for its backups', async () => {
	const page = await open({ settings: '{' });
	await page.setViewportSize({ width: 360, height: 640 });
	await show('settings', 'Backups');
	expect((await page.locator('.body').boundingBox()).height).toBeGreaterThan(150);
});

test('of 100,000 rows it draws one page, and edits one', async () => {
	const page = await open();
	await read('for (let id = 0; id < 1e5; id++) shop.orders.push({ id })');
	await row('orders').click();
	await button('Show more of 100,000').waitFor();
	await page.locator('summary').nth(3).click();
	await page.getByLabel('value.2.id').fill('-2');
	await page.keyboard.press('Enter');
	await becomes('shop.orders[2].id', -2);
	expect(await detail().locator('*').count()).toBeLessThan(1000);
});

test('a build is the same with it and without', async () => {
	const bundle = async (inspector) =>
		(await build({ ...config(inspector), build: { write: false } })).output[0].code;
	expect(await bundle(true)).toBe(await bundle(false));
});

test('the scene of the picture in the docs', async () => {
	const page = await open({ settings: '{', theme: '"dark"' });
	await page.setViewportSize({ width: 904, height: 424 });
	await read('shop.draft = "Dear"; shop.cart.items.push({ id: 2, name: "Rye bread", count: 1 })');
	await page.locator('summary').nth(1).click();
	await page.locator('summary').nth(3).click();
	await says(detail(), 'count');
	await page.evaluate('document.body.hidden = true');
	if (process.env.SCREENSHOT) await page.screenshot({ path: 'docs/inspector.png' });
});

test('a file is shown with its name and size', async () => {
	const page = await open();
	const source = `import { BrowserIndexedDBStorage, ModelSerializer } from 'svelte-persist-rune/options';
		const photo = new File([new Uint8Array(2500)], 'cat.png');
		export const pet = $persist({ photo }, 'pet', { ...ModelSerializer, ...BrowserIndexedDBStorage });`;
	await read(`import('/${writeSource(root, source, 'svelte.js')}').then(() => {})`);
	await row('pet').click();
	await says(detail(), /File\("cat.png", 2.5 kB\)/);
	expect(await page.getByLabel('value.photo').count()).toBe(0);
});
