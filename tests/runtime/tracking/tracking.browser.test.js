import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.js';

const browser = useBrowser();
const { run } = browser;

test('the stored text is what JSON.stringify gives, after any edits', async () => {
	const { checked, cycles } = await run(
		async (seed) => {
			const fc = await lib.fastCheck();
			console.warn = () => {};
			const rows = (length) => Array.from({ length }, (_, id) => ({ id, tags: [id] }));
			const keysOf = (part) => Object.keys(part);
			const keyAt = (part, n) =>
				Array.isArray(part)
					? n % (part.length + 1)
					: (keysOf(part)[n % (keysOf(part).length + 1)] ?? `k${n}`);
			let outside = $state(0);
			const EDITS = {
				set: (part, n, value) => (part[keyAt(part, n)] = value),
				remove: (part, n) => delete part[keyAt(part, n)],
				splice: (part, n, value) => part.splice?.(n % 270, n % 3, value),
				sort: (part, n) =>
					part.sort?.((a, b) => (((a?.id ?? 0) * n) % 7) - (((b?.id ?? 0) * n) % 7)),
				resize: (part, n) => Array.isArray(part) && (part.length = n % 500),
				grow: (part, n) => (part[keyAt(part, n)] = n % 2 ? rows(n % 400) : { ...rows(n % 400) }),
				long: (part, n) => (part[keyAt(part, n)] = 'long '.repeat(n * 6)),
				share: (part, n, _, other) => (part[keyAt(part, n)] = other),
				move: (part, n, _, other) => {
					const moved = other[keyAt(other, n)];
					delete other[keyAt(other, n)];
					part[keyAt(part, n)] = moved;
				},
				odd: (part, n) =>
					(part[keyAt(part, n)] = [
						undefined,
						NaN,
						-0,
						new Date(n),
						() => {},
						Symbol(),
						new Map(),
						'\ud83d'
					][n % 8]),
				toJSON: (part, n) =>
					(part[keyAt(part, n)] = {
						n,
						toJSON(key) {
							return [key, this.n, outside];
						}
					}),
				outside: () => outside++
			};
			const path = fc.array(fc.nat(330), { maxLength: 3 });
			const follow = (root, steps) =>
				steps.reduce((part, n) => {
					const child = part[keyAt(part, n)];
					return Array.isArray(child) || child?.constructor === Object ? child : part;
				}, root);
			const edit = fc.tuple(
				fc.constantFrom(...keysOf(EDITS)),
				path,
				path,
				fc.nat(1000),
				fc.json({ maxDepth: 2 }),
				fc.boolean()
			);

			const counts = { checked: 0, cycles: 0 };
			const property = fc.asyncProperty(
				fc.array(edit, { maxLength: 20, size: 'max' }),
				async (edits) => {
					const storage = lib.MemoryStorageFactory();
					const state = $persist(
						{ list: rows(270), medium: rows(140), map: { ...rows(260) }, small: { a: [1] } },
						'k',
						{
							...storage,
							onError() {}
						}
					);
					for (const [name, at, from, n, json, wait] of edits) {
						EDITS[name](follow(state, at), n, JSON.parse(json), follow(state, from));
						if (!wait) continue;
						await lib.tick();
						let expected;
						try {
							expected = JSON.stringify(state, (_, part) =>
								part instanceof Map ? [...part] : part
							);
						} catch {
							counts.cycles++;
							if ($persist.of(state).error?.code !== 'unserializable') return false;
							continue;
						}
						counts.checked++;
						if (storage.storageRead('k') !== expected) return false;
					}
				}
			);
			await fc.assert(property, { seed, numRuns: 120 });
			return counts;
		},
		Number(process.env.SEED ?? 1)
	);
	expect(checked).toBeGreaterThan(200);
	expect(cycles).toBeGreaterThan(5);
});

test('an edit reads only what is near it', async () => {
	const reads = await run(async () => {
		let reads = 0;
		const row = (id) => ({
			id,
			n: 0,
			get counted() {
				return (reads++, 1);
			}
		});
		const rows = $persist([], 'k');
		rows.push(...Array.from({ length: 3000 }, (_, id) => row(id)));
		await lib.tick();
		reads = 0;
		rows[1500].n++;
		await lib.tick();
		rows.unshift(row(-1));
		await lib.tick();
		return reads;
	});
	expect(reads).toBe(2);
});

test.each(['its end', 'flush', 'page hide', 'unmount', 'a new key'])(
	'an edit while a large value is taken in is stored at %s',
	async (moment) => {
		await run(() => {
			localStorage.k = JSON.stringify(
				Array.from({ length: 5000 }, (_, id) => ({ id, done: false }))
			);
		});
		await browser.page.mount(`<script>
			let key = $state('small');
			export const rows = $persist([], key);
			export const handle = $persist.of(rows);
			export const go = (next) => (key = next);
		</script>`);
		const result = await run(async (moment) => {
			const { rows, handle, go } = window.app;
			const stored = () => localStorage.k.includes('{"id":4999,"done":true}');
			go('k');
			await lib.tick();
			rows[4999].done = true;
			await lib.tick();
			await {
				'its end': () => lib.until(stored),
				flush: handle.flush,
				'page hide': () => dispatchEvent(new Event('pagehide')),
				unmount: () => (lib.unmount(window.app), lib.tick()),
				'a new key': () => (go('small'), lib.tick())
			}[moment]();
			return stored();
		}, moment);
		expect(result).toBe(true);
	}
);

test('what is out of reach is collected, with its listeners', async () => {
	const client = await browser.context.newCDPSession(browser.page);
	await browser.page.mount(`<script module>
		const route = $state({ id: 1 });
		window.route = route;
		window.refs = [];
		window.subscribed = 0;
		const options = {
			storageRead: () => null,
			storageWrite() {},
			storageSubscribe: () => (window.subscribed++, () => window.subscribed--),
			ttl: 1e9
		};
		class Model { value = $persist({}, 'model:' + route.id, options); }
		window.Model = Model;
	</script>
	<script>
		const own = $persist({}, 'own:' + route.id, options);
		window.refs.push(new WeakRef(own), new WeakRef(new Model()));
	</script>`);
	const atUnmount = await run(async () => {
		window.refs.push(new WeakRef(new window.Model()));
		window.kept = new window.Model();
		await lib.tick();
		await lib.unmount(window.app);
		window.app = undefined;
		await lib.sleep();
		return window.subscribed;
	});
	expect(atUnmount).toBeLessThanOrEqual(3);
	const left = async () => {
		await client.send('HeapProfiler.collectGarbage');
		return browser.page.evaluate('[refs.filter((ref) => ref.deref()).length, subscribed]');
	};
	await expect.poll(left).toEqual([0, 1]);
	const key = await run(async () => {
		window.route.id = 2;
		await lib.tick();
		return $persist.of(window.kept.value).key;
	});
	expect(key).toBe('model:2');
});

test('state that only its object keeps alive goes on following and saving', async () => {
	const client = await browser.context.newCDPSession(browser.page);
	await run(() => {
		const state = $persist({ n: 0 }, 'k');
		window.state = state;
	});
	await client.send('HeapProfiler.collectGarbage');
	await (await browser.open()).evaluate(`localStorage.k = '{"n":1}'`);
	await browser.page.waitForFunction('state.n === 1');
	await browser.page.evaluate('state.n++');
	expect(await browser.page.evaluate('localStorage.k')).toBe('{"n":2}');
});

test('a component that only shows a value, and that nothing holds, goes on following', async () => {
	await browser.page.mount(`<script>
		const model = new (class { n = $persist(0, 'k'); })();
	</script>{model.n}`);
	await browser.page.evaluate('app = undefined');
	await (await browser.context.newCDPSession(browser.page)).send('HeapProfiler.collectGarbage');
	await (await browser.open()).evaluate('localStorage.k = 1');
	await expect.poll(() => browser.page.textContent('body')).toBe('1');
});
