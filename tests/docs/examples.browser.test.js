import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

import { beforeAll, expect, test } from 'vitest';
import { contents } from '../support/boxes.js';
import { pages, publish, useBrowser } from '../support/browser.js';
import { DOCS, EXAMPLES, writeExamples } from '../support/examples.js';
import { useServer } from '../support/server.js';

const browser = useBrowser();
const server = useServer();
beforeAll(() => writeExamples(`${pages.root}/docs`));

const read = (code) => browser.page.evaluate(code);
const becomes = (code, value) => expect.poll(() => read(code)).toEqual(value);
const shows = (selector, text) => expect.poll(() => browser.page.innerText(selector)).toBe(text);
const store = (entries) => read(`void Object.assign(localStorage, ${JSON.stringify(entries)})`);

async function countsAcrossAReload(open, text) {
	await open();
	await browser.page.click('button');
	await open();
	await shows('button', text);
}

/** For each example, what its page says of it. `open` runs it in a fresh page, with its exports global. */
const CLAIMS = {
	'app.svelte': (open) => countsAcrossAReload(open, '1'),
	'counter.svelte': (open) => countsAcrossAReload(open, 'Clicked 1 times'),
	'tags.svelte': (open) => countsAcrossAReload(open, '1 tags'),
	'legacy.svelte': (open) => countsAcrossAReload(open, '2'),
	async 'theme.svelte'(open) {
		await countsAcrossAReload(open, 'dark');
		await browser.page.reload();
		await browser.page.setContent(EXAMPLES['head.html']);
		await becomes('document.documentElement.dataset.theme', 'dark');
	},
	async 'appearance.svelte'(open) {
		await open();
		await browser.page.selectOption('select', 'monospace');
		await open();
		await becomes('JSON.parse(localStorage.look)', {
			color: '#ff8800',
			size: 16,
			font: 'monospace',
			bold: false
		});
	},
	async 'recipe-form.svelte'() {
		const { page } = browser;
		const draft = publish(EXAMPLES['draft.svelte.js'], 'svelte.js');
		const form = publish(
			EXAMPLES['recipe-form.svelte'].replace('./draft.svelte.js', draft),
			'svelte'
		);
		async function open(saved) {
			await page.reload();
			await page.mount(`<script>
				import Form from '${form}';
				let recipe = $state.raw(${JSON.stringify({ id: 1, ...saved })});
				export const openNext = () => (recipe = { id: 2, title: 'Pie', notes: '' });
			</script>
			<Form {recipe} save={(next) => (window.saved = recipe = next)} />`);
		}
		const SHOWN =
			'[...document.querySelectorAll("input, textarea, p")].map((each) => each.value ?? each.innerText)';
		await open({ title: 'Soup', notes: '' });
		await becomes('[localStorage.length, document.querySelector("button").disabled]', [0, true]);
		await page.getByLabel('Notes').fill('Salt');
		await open({ title: 'Stew', notes: 'Pepper' });
		await becomes(SHOWN, ['Stew', 'Salt', 'Saved since: Pepper']);
		await page.getByText('Cancel').click();
		await becomes(`[...${SHOWN}, localStorage.length]`, ['Stew', 'Pepper', 0]);
		await page.getByLabel('Title').fill('Broth');
		await page.getByText('Save').click();
		await becomes('[saved.title, localStorage.length]', ['Broth', 0]);
		await page.getByLabel('Title').fill('Unsaved');
		await page.evaluate('void app.openNext()');
		await becomes(`[...${SHOWN}, ...Object.keys(localStorage)]`, ['Pie', '', 'draft:1']);
	},
	async 'questions.svelte'(open) {
		await open();
		await browser.page.click('summary');
		await becomes('localStorage["open:price"]', 'true');
		await open();
		await becomes('document.querySelector("details").open', true);
	},
	async 'address.svelte'(open) {
		await open();
		const other = await browser.open();
		await other.mount(EXAMPLES['address.svelte']);
		await browser.page.fill('[aria-label=Street]', 'Main');
		await other.fill('[aria-label=City]', 'Oslo');
		await becomes('localStorage.address', '{"street":"Main","city":"Oslo"}');
	},
	async 'sortable.svelte'(open) {
		await open();
		await browser.page.dragAndDrop('text=Ship', 'text=Plan');
		await open();
		await shows('ol', 'Ship\nPlan\nBuild');
	},
	async 'keep.svelte'(open) {
		await open();
		await browser.page.fill('textarea', 'Once');
		await browser.page.click('button');
		const isKept = await read('navigator.storage.persist()');
		await shows('p', isKept ? 'The browser will keep it.' : 'The browser may clear it.');
	},
	async 'password.svelte.js'(open) {
		await open();
		await read('unlock("right").then((notes) => void notes.push("secret"))');
		await open();
		await expect(read('unlock("wrong")')).rejects.toThrow('Wrong password');
		expect(await read('unlock("right").then((notes) => [...notes])')).toEqual(['secret']);
		expect(await read('JSON.stringify(Object.values(localStorage))')).not.toContain('secret');
	},
	async 'language.svelte.js'(open) {
		await open();
		await read('language.code = "nb"');
		await becomes('document.cookie', 'language={%22code%22:%22nb%22}');
	},
	async 'person.svelte.js'(open) {
		await store({ person: '{"name":"Ada Lovelace"}' });
		await open();
		await becomes('[person.first, person.last]', ['Ada', 'Lovelace']);
	},
	async 'mail.svelte.js'(open) {
		await browser.run(() => lib.BrowserIndexedDBStorage.storageWrite('mail', '["hello"]'));
		await open();
		expect(await read('loaded.then(() => [...mail])')).toEqual(['hello']);
	},
	async 'diary.svelte.js'(open) {
		await open();
		await read('openDiary("ab".repeat(16)).push("dear diary")');
		await open();
		await becomes('[openDiary("ab".repeat(16))[0], localStorage.diary.slice(0, 4)]', [
			'dear diary',
			'~e1:'
		]);
	},
	async 'before.svelte.js'(open) {
		await store({ sidebar: '{"open":false}' });
		await open();
		await becomes('sidebar.open', false);
	},
	async 'logout.js'(open) {
		await store({ theme: 'dark', cart: '[1]' });
		await browser.run(() => lib.BrowserIndexedDBStorage.storageWrite('mail', '[1]'));
		await open();
		await read('logOut()');
		expect((await contents(browser.page)).keys).toEqual(['theme']);
	},
	async 'consent.svelte.js'(open) {
		await open();
		await read('viewed.push(1)');
		await becomes('localStorage.length', 0);
		await read('consent.given = true');
		await becomes('localStorage.viewed', '[1]');
		await read('withdraw()');
		await becomes('Object.keys(localStorage)', ['consent']);
	},
	async 'remember.svelte.js'(open) {
		await open();
		await read('account.name = "Ann"');
		await becomes('["account" in sessionStorage, "account" in localStorage]', [true, false]);
		await read('login.remember = true');
		await becomes('sessionStorage.length', 0);
		await open();
		await becomes('account.name', 'Ann');
	},
	async 'users.svelte.js'(open) {
		await open();
		for (const user of ['ann', 'ben']) {
			await read(`session.user = '${user}'`);
			await read(`bookmarks.push('of ${user}')`);
		}
		await read('forget("ann")');
		await becomes('({ ...localStorage })', {
			'guest:bookmarks': '[]',
			'ben:bookmarks': '["of ben"]'
		});
	},
	async 'moved.svelte.js'(open) {
		await store({ favs: '[1]', events: '["a","b"]', vault: '[3]' });
		for (const keys of [
			['aa', 'bb'],
			['cc', 'aa']
		]) {
			await open();
			await read(`void (window.vault = openVault(${keys.map((key) => `'${key}'.repeat(16)`)}))`);
			await becomes('JSON.stringify([renamed, richer, vault])', '[[1],["a","b"],[3]]');
			await becomes('Object.keys(localStorage).sort()', ['events', 'favourites']);
		}
	},
	async 'basket.svelte.js'(open) {
		await store({ basket: '[{"sku":"a"}]' });
		await open();
		await read(`localStorage.basket = '[{"sku":"b"},{"sku":"a","n":2}]'; basket[0].gift = true;
			localStorage.stats = '{"clicks":1}'; stats.clicks++`);
		await becomes(
			'JSON.stringify([basket, stats])',
			'[[{"sku":"b"},{"sku":"a","n":2,"gift":true}],{"clicks":2}]'
		);
	},
	async 'connected.svelte.js'(open) {
		await open();
		await read('note.text = "kept"; disconnect()');
		await becomes('[note.text, localStorage.length]', ['kept', 0]);
		await read('connect()');
		await becomes('localStorage.note', '{"text":"kept"}');
	},
	async 'todos.svelte.js'(open) {
		await open();
		await read('todos.add("milk")');
		await open();
		await becomes('[todos.items[0].title, todos.left]', ['milk', 1]);
	},
	async 'tasks.svelte.js'(open) {
		await open();
		await read('todos.push(new Todo()), todos[0].tags.add("home"), todos[0].toggle()');
		await open();
		await becomes('[todos[0].isOpen, todos[0].tags.has("home"), todos[0].due instanceof Date]', [
			false,
			true,
			true
		]);
	},
	async 'wallet.svelte.js'(open) {
		await open();
		await read('void (wallet.balance = new Money(250))');
		await open();
		await becomes('wallet.balance.cents', 250);
	},
	async 'adopted.svelte.js'(open) {
		await store({ rows: '[{"id":1,"title":"milk","due":"1970-01-01T00:00:00.005Z"}]' });
		await open();
		await open();
		await becomes('[adopted[0].title, adopted[0].isOpen, adopted[0].due.getTime()]', [
			'milk',
			true,
			5
		]);
	},
	async 'booking.svelte.js'(open) {
		await open();
		await read('void (booking.day = booking.day.add({ days: 1 }))');
		await open();
		await becomes('booking.day.add({ months: 1 }).toString()', '2027-03-01');
	},
	async 'album.svelte'(open) {
		await open();
		await browser.page.setInputFiles('[type=file]', 'docs/demo.png');
		const other = await browser.open();
		await other.mount(EXAMPLES['album.svelte']);
		await expect.poll(() => other.evaluate('document.images[0]?.naturalWidth')).toBe(960);
		const source = await read('document.images[0].src');
		await other.fill('[aria-label=Title]', 'Todos');
		await becomes('document.querySelector("[aria-label]").value', 'Todos');
		expect(await read('document.images[0].src')).toBe(source);
	},
	async 'ui.svelte.js'(open) {
		await store({ tab: '"sent"' });
		await open();
		await read('ui.tab += " mail"');
		await becomes('localStorage.tab', '"sent mail"');
	},
	async 'stored.js'(open) {
		await open();
		await read('stored.storageWrite("key", "1")');
		await becomes('localStorage["shop:key"]', '1');
	},
	async 'shop.svelte.js'(open) {
		await store({ other: '1' });
		await open();
		await read('wishes.push(1)');
		await becomes('localStorage["shop:wishes"]', '[1]');
		await read('forgetAll()');
		await becomes('[wishes.length, Object.keys(localStorage)]', [0, ['other']]);
	},
	async 'read-stored.js'(open) {
		await browser.run(() => {
			const list = $persist([1], 'k', { version: 2, ttl: 1e9 });
			return $persist.of(list).flush();
		});
		await open();
		await becomes('[readStored("k"), readStored("none")]', [[1], null]);
	},
	async 'library.svelte.js'(open) {
		await browser.run(() =>
			lib
				.BrowserIndexedDBStorageFactory({ database: 'keyval-store', store: 'keyval' })
				.storageWrite('books', [{ read: new Date(5) }])
		);
		await open();
		await becomes('books[0]?.read.getTime()', 5);
	},
	async 'draft.svelte'(open) {
		await open();
		await browser.page.fill('textarea', 'Dear');
		await becomes('localStorage["draft:new"]', '"Dear"');
	},
	async 'notes.svelte'(open) {
		await open();
		await browser.page.fill('textarea', 'note');
		await shows('p', 'Saved');
		await open();
		expect(await browser.page.inputValue('textarea')).toBe('note');
		await browser.page.click('button');
		expect(await browser.page.inputValue('textarea')).toBe('');
	},
	async 'cart.svelte.js'(open) {
		await open();
		await read('cart.opened = new Date(5)');
		await open();
		await becomes('[cart.opened.getTime(), localStorage.length]', [5, 0]);
	},
	async 'settings.svelte.js'(open) {
		await store({ settings: '{"dark":true,"fontSize":20}' });
		await open();
		await becomes('localStorage.settings', '~p1:2:0:{"theme":"dark","font":{"size":20}}');
	},
	async 'form.svelte.js'(open) {
		await open();
		await read('form.user.password = "secret", form.rows.push({ id: 1, selected: true })');
		await becomes('localStorage.form', '{"user":{"name":""},"rows":[{"id":1}]}');
	},
	async 'notes-on-server.svelte.js'(open) {
		await open();
		await read('note.words = "red shoes"');
		await becomes(
			'fetch("/api/state/note").then((answer) => answer.text())',
			'{"words":"red shoes"}'
		);
		await open();
		await becomes('note.words', 'red shoes');
	},
	async 'filters.svelte'(open) {
		await open();
		await browser.page.fill('input', 'shoes');
		await browser.page.click('button');
		await becomes('location.search', '?q=shoes&tags=sale');
		await open();
		expect(await browser.page.inputValue('input')).toBe('shoes');
	},
	async 'results.svelte.js'(open) {
		await open();
		await read('results.sort = "price"');
		await becomes('location.search + localStorage.results', '?results.sort=price{"sort":"price"}');
		await browser.page.goto(`${pages.url}blank.html`);
		await open();
		await becomes('location.search', '?results.sort=price');
	},
	async 'backup.svelte.js'(open) {
		await open();
		await read('recipes.push("soup"), backUp().then((file) => (recipes.pop(), restore(file)))');
		await open();
		await becomes('[...recipes]', ['soup']);
	},
	async 'journal.svelte.js'(open) {
		await open();
		await read('openJournal("ann", "ab".repeat(16)).push("dear diary")');
		await open();
		await becomes('openJournal("ann", "ab".repeat(16))[0]', 'dear diary');
		await becomes('localStorage["ann:journal"].slice(0, 4)', '~e1:');
	},
	async 'profile.svelte.js'(open) {
		await open();
		await read('void (profile.picture = "x".repeat(6e6))');
		await becomes('example.status.full', true);
	},
	async 'filter.svelte.js'(open) {
		await store({ filter: 'colour=red' });
		await open();
		await read('filter.colour += "dish"');
		await becomes('localStorage.filter', 'colour=reddish');
	},
	async 'prefs.svelte.js'(open) {
		await open();
		await read('prefs.theme = "dark"');
		await expect
			.poll(() => browser.context.cookies())
			.toMatchObject([{ value: '{%22theme%22:%22dark%22}', sameSite: 'Lax' }]);
	},
	async 'avatar.svelte'(open) {
		await store({ avatar: '"data:,me"' });
		await open();
		await becomes('document.images[0].src', 'data:,me');
	},
	async 'editor.svelte'(open) {
		await open();
		await browser.page.fill('input', 'Title');
		await browser.page.click('text=Undo');
		await becomes('localStorage.page', '{"title":""}');
		await browser.page.click('text=Redo');
		await becomes('localStorage.page', '{"title":"Title"}');
	},
	async 'volume.js'(open) {
		await open();
		await read('volume.set(7)');
		await open();
		await read('volume.update((level) => level + 1)');
		await becomes('localStorage.volume', '8');
	},
	async 'user.svelte'(open) {
		const names = ['Ann', 'Bea'];
		await browser.page.route('**/api/users/1', (route) =>
			route.fulfill({ json: { name: names.shift() } })
		);
		await open();
		await becomes('"user:1.updated" in localStorage', true);
		await open();
		await shows('h1', 'Ann');
		await browser.page.click('button');
		await shows('h1', 'Bea');
	},
	async 'shelf.svelte.js'(open) {
		await open();
		await read('shelf.push("book")');
		const onServer = async () => (await fetch(`${pages.url}api/state/shelf`)).text();
		await expect.poll(onServer).toContain('book');
		await open();
		await becomes('[...shelf]', ['book']);
	},
	async 'log.svelte.js'(open) {
		await store({ log: '["before"]' });
		await open();
		await read('log.push("line ".repeat(1000))');
		await open();
		await becomes('[log.length, log[0], localStorage.log.length < 200]', [2, 'before', true]);
	}
};

test.each(Object.keys(CLAIMS))('%s does what its page says', async (name) => {
	const { page } = browser;
	await CLAIMS[name](async () => {
		await page.reload();
		if (name.endsWith('.svelte')) return page.mount(EXAMPLES[name]);
		await read(
			`import('/docs/${name}').then((example) => void Object.assign(window, example, { example }))`
		);
	});
	// An unstorage server answers 404 for a key that is absent, and the browser logs that.
	const logs = page.logs.filter((line) => !line.includes('KV value not found'));
	expect(logs.filter((line) => /^(warning|error)/.test(line))).toEqual([]);
});

const SERVER = ['src/hooks.server.js', '+page.server.js', 'server.js'];

test('the examples for a server read and set the cookie', async () => {
	const { actions, handle, respond } = await server.load(
		SERVER.map((name) => `export * from './docs/${name}';`).join('')
	);
	const request = (theme) =>
		new Request('http://localhost/', { headers: { cookie: `prefs={"theme":"${theme}"}` } });
	expect(await (await respond(request('dark'))).text()).toBe('The theme is dark.');
	const response = await handle({
		event: { request: request('dark') },
		resolve: () => new Response(actions.default())
	});
	expect(response.headers.get('set-cookie')).toMatch(/^prefs=.*light.*SameSite=Lax/);
});

test('every other example is run in an app or an extension', () => {
	const here = [...Object.keys(CLAIMS), ...SERVER, 'head.html'];
	const others = Object.keys(EXAMPLES).filter((name) => !here.includes(name));
	const apps = readdirSync('tests/apps').map((name) => `tests/apps/${name}`);
	const tests = [...apps, 'tests/options/extension.browser.test.js']
		.map((file) => readFileSync(file, 'utf8'))
		.join();
	expect(others.filter((name) => !tests.includes(`'${name}'`))).toEqual([]);
});

test.each(DOCS)('the links of %s lead somewhere', (page) => {
	const links = readFileSync(page, 'utf8').matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]+))?\)/g);
	const broken = [...links].filter(([, path, anchor]) => {
		const file = path ? join(dirname(page), path) : page;
		if (!existsSync(file) || !anchor) return !existsSync(file);
		const headings = readFileSync(file, 'utf8').match(/(?<=^#+ ).*/gm);
		const anchorOf = (text) =>
			text
				.toLowerCase()
				.replace(/[^\w -]/g, '')
				.replaceAll(' ', '-');
		return !headings.map(anchorOf).includes(anchor);
	});
	expect(broken.map(([link]) => link)).toEqual([]);
});
