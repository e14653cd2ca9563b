import { expect, test } from 'vitest';
import { fc, json } from '../support/arbitraries.js';
import { Device, send, sync, useClock } from '../support/yjs-device.js';

const text = JSON.stringify;

test('after any edits on one device, another has exactly its value', async () => {
	await fc.assert(
		fc.asyncProperty(
			json,
			fc.array(json, { minLength: 1, maxLength: 6 }),
			async (initial, steps) => {
				const [a, b] = [new Device(initial), new Device('other')];
				await a.flush();
				for (const value of steps) {
					await send(a.edit(value), b);
					expect([text(b.value), a.errors, b.errors]).toEqual([text(value), [], []]);
				}
			}
		)
	);
});

test('whatever three devices store offline, they agree, and so does a reload', async () => {
	const step = fc.tuple(fc.nat(2), fc.nat(2), fc.option(json, { nil: undefined, freq: 3 }));
	await fc.assert(
		fc.asyncProperty(
			fc.tuple(json, json, json),
			fc.array(step, { maxLength: 12 }),
			async (initials, steps) => {
				const devices = initials.map((initial) => new Device(initial));
				await devices[0].flush();
				for (const [at, to, value] of steps) {
					if (value === undefined) await send(devices[at], devices[to]);
					else devices[at].edit(value);
				}
				const values = [...(await sync(...devices)), devices[1].reopen().value];
				expect(values.map(text)).toEqual(Array(4).fill(text(values[0])));
				expect(devices.flatMap(({ errors }) => errors)).toEqual([]);
			}
		)
	);
});

const row = (id) => ({ id, by0: 0, by1: 0, by2: 0, tags: [] });
const INITIAL = { rows: [row('a'), row('b'), row('c')], size: [1, 2], days: {} };

test('in schedules of three devices, every edit is kept, and no removed row comes back', async () => {
	const KINDS = ['add', 'remove', 'move', 'field', 'tag', 'size', 'day', 'send', 'send'];
	const step = fc.tuple(fc.constantFrom(...KINDS), fc.nat(2), fc.nat(99), fc.nat(99));
	const property = fc.asyncProperty(
		fc.array(step, { maxLength: 60, size: 'max' }),
		async (steps) => {
			const devices = [0, 1, 2].map(() => new Device(INITIAL));
			const rows = Object.fromEntries(INITIAL.rows.map(({ id }) => [id, row(id)]));
			const removed = new Set();
			const days = {};

			for (const [n, [kind, at, x, y]] of steps.entries()) {
				if (kind === 'send') await send(devices[at], devices[x % 3]);
				devices[at].edit((value) => {
					const list = value.rows;
					const index = x % list.length;
					const both = list.length ? [list[index], rows[list[index].id]] : [];
					if (kind === 'add')
						list.splice(y % (list.length + 1), 0, structuredClone((rows[n] = row(n))));
					else if (kind === 'size') value.size[x % 2] = y;
					else if (kind === 'day')
						for (const each of [value.days, days]) (each[`d${x % 2}`] ??= []).push({ id: n });
					else if (kind === 'field') for (const each of both) each[`by${at}`] = n + 1;
					else if (kind === 'tag') for (const each of both) each.tags.push(`t${n}`);
					else if (kind === 'remove' && list.length) removed.add(list.splice(index, 1)[0].id);
					else if (kind === 'move' && list.length)
						list.splice(y % list.length, 0, ...list.splice(index, 1));
				});
			}

			const values = await sync(...devices);
			expect(values.map(text)).toEqual(Array(3).fill(text(values[0])));
			const sorted = (list) =>
				list.map((each) => text({ ...each, tags: each.tags?.sort() })).sort();
			const kept = Object.values(rows).filter(({ id }) => !removed.has(id));
			expect(sorted(values[0].rows)).toEqual(sorted(kept));
			expect(values[0].size).toHaveLength(2);
			for (const day in days) expect(sorted(values[0].days[day])).toEqual(sorted(days[day]));
		}
	);
	await fc.assert(property);
});

const LISTS = ['todo', 'doing', 'done'];
const BOARD = {
	...{ todo: [row('a'), row('b')], doing: [row('c')], done: [] },
	...{ draft: row('first'), numbers: [1, 2, 3], names: ['a', 'b', 'c'] },
	...{ answers: Array(6).fill(''), days: {} }
};

test('on a board of three devices, nothing is lost, doubled or brought back', async () => {
	useClock();
	const step = fc.tuple(fc.nat(13), fc.nat(2), fc.nat(99), fc.nat(99));
	const property = fc.asyncProperty(
		fc.array(step, { maxLength: 50, size: 'max' }),
		async (steps) => {
			const devices = [0, 1, 2].map(() => new Device(BOARD));
			const meant = structuredClone(BOARD);
			const cards = Object.fromEntries(['a', 'b', 'c'].map((id) => [id, row(id)]));
			const drafts = { first: row('first') };
			const [removed, moved] = [new Set(), new Set()];

			function edit(value, n, [kind, at, x, y]) {
				const list = value[LISTS[x % 3]];
				const index = y % list.length;
				const card = list[index];
				const [items, item] = x % 2 ? ['numbers', 100 + n] : ['names', `n${n}`];
				const drop = (from) => {
					const [gone] = value[items].splice(from, 1);
					meant[items] = meant[items].filter((each) => each !== gone);
				};
				const EDITS = [
					() => list.splice(index, 0, structuredClone((cards[n] = row(n)))),
					() => card && removed.add(list.splice(index, 1)[0].id),
					() => card && (moved.add(card.id), value[LISTS[n % 3]].push(...list.splice(index, 1))),
					() => card && (moved.add(card.id), value[LISTS[y % 3]].unshift(...list.splice(index, 1))),
					() => card && [card, cards[card.id]].forEach((each) => (each[`by${at}`] = n + 1)),
					() => card && [card, cards[card.id]].forEach((each) => each.tags.push(`t${n}`)),
					() => (value.draft = structuredClone((drafts[n] = row(n)))),
					() => [value.draft, drafts[value.draft.id]].forEach((each) => (each[`by${at}`] = n + 1)),
					() => drop(y % value[items].length),
					() => {
						if (value[items].length > 2) drop(0);
						for (const each of [value, meant]) each[items].push(item);
					},
					() =>
						[value, meant].forEach(
							({ answers }) => (answers[at * 2 + (x % 2)] = y % 2 ? 'yes' : 'no')
						),
					() => {
						for (const { days } of [value, meant]) {
							(days[`d${x % 2}`] ??= { by0: 0, by1: 0, by2: 0 })[`by${at}`] = n + 1;
						}
					}
				];
				EDITS[kind]?.();
			}
			for (const [n, each] of steps.entries()) {
				const [kind, at, x] = each;
				if (kind > 11) await send(devices[at], devices[x % 3]);
				else devices[at].edit((value) => edit(value, n, each));
			}

			const values = [...(await sync(...devices)), devices[0].reopen().value];
			expect(values.map(text)).toEqual(Array(4).fill(text(values[0])));
			expect(devices.flatMap(({ errors }) => errors)).toEqual([]);
			const [value] = values;
			const found = LISTS.flatMap((name) => value[name]);
			expect(new Set(found.map(({ id }) => id)).size).toBe(found.length);
			// A move to another list can beat a removal that it has not heard of.
			const mayBeGone = ({ id }) => removed.has(id) && moved.has(id);
			const sorted = (list) =>
				list
					.filter((card) => !mayBeGone(card))
					.map((card) => text({ ...card, tags: card.tags.sort() }))
					.sort();
			expect(sorted(found)).toEqual(
				sorted(Object.values(cards).filter(({ id }) => !removed.has(id)))
			);
			expect([
				value.draft,
				value.numbers.sort(),
				value.names.sort(),
				value.answers,
				value.days
			]).toEqual([
				...[
					drafts[value.draft.id],
					meant.numbers.sort(),
					meant.names.sort(),
					meant.answers,
					meant.days
				]
			]);
		}
	);
	await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 300) });
});

test('in a tree whose nodes three devices move and edit, each node is there once', async () => {
	useClock();
	const IDS = [...'abcde'];
	const nodesIn = (list) => list.flatMap((node) => [{ node, list }, ...nodesIn(node.children)]);
	const step = fc.tuple(fc.nat(3), fc.nat(2), fc.nat(4), fc.nat(9));
	const property = fc.asyncProperty(
		fc.array(step, { maxLength: 14, size: 'max' }),
		async (steps) => {
			const devices = [0, 1, 2].map(() => new Device(IDS.map((id) => ({ id, children: [] }))));
			const marks = [];
			for (const [n, [kind, at, x, y]] of steps.entries()) {
				if (kind === 0) await send(devices[at], devices[x % 3]);
				else {
					devices[at].edit((root) => {
						const { node, list } = nodesIn(root).find(({ node }) => node.id === IDS[x]);
						if (kind === 1) return marks.push((node[`m${n}`] = `${node.id}${n}`));
						list.splice(list.indexOf(node), 1);
						(nodesIn(root)[y]?.node.children ?? root).push(node);
					});
				}
			}
			const values = await sync(...devices);
			expect(values.map(text)).toEqual(Array(3).fill(text(devices[1].reopen().value)));
			const found = nodesIn(values[0]).flatMap(({ node }) =>
				Object.values({ ...node, children: [] }).flat()
			);
			expect(found.sort()).toEqual([...IDS, ...marks].sort());
		}
	);
	// A move that ends a circle of other moves.
	const examples = [
		[['2030', '2110', '2101', '0100', '2032'].map((digits) => [...digits].map(Number))]
	];
	await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 300), examples });
});
