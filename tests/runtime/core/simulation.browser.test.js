import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.js';

const browser = useBrowser();
const SCHEDULES = 300;
const FIRST = Number(process.env.SEED ?? 1);

/**
 * Three tabs edit one value. Each has its own view of one storage, whose operations and
 * notifications end in a random order, and may fail before or after they take effect.
 */
async function simulate({ first, count, atomic }) {
	const channel = new MessageChannel();
	const settle = () =>
		new Promise((resolve) => ((channel.port1.onmessage = resolve), channel.port2.postMessage(0)));
	const failures = [];
	let confirmations = 0;

	for (let seed = first; seed < first + count; seed++) {
		let bits = Math.imul(seed, 2654435761);
		const random = (n) => (
			(bits = (Math.imul(bits, 1664525) + 1013904223) | 0),
			Math.floor(((bits >>> 0) / 2 ** 32) * n)
		);
		const waiting = [];
		const listeners = [];
		let stored;
		let faulty = true;

		function store(text) {
			if (text !== stored) waiting.push(...listeners);
			stored = text;
		}
		const operation = (act) =>
			new Promise((resolve, reject) =>
				waiting.push(() => {
					const fault = faulty ? random(8) : 2;
					const result = fault === 0 || act();
					waiting.push(() => (fault < 2 ? reject(new Error('fault')) : resolve(result)));
				})
			);
		const tabs = [0, 1, 2].map((tab) => {
			const state = $persist({ rows: [], counts: {} }, 'k', {
				storageRead: () => operation(() => stored),
				storageWrite: (_, text) => operation(() => store(text)),
				storageUpdate: atomic ? (_, change) => operation(() => store(change(stored))) : undefined,
				storageSubscribe: (_, notify) => (listeners.push(notify), () => {}),
				debounce: tab === 2 ? 1e9 : undefined,
				onError() {}
			});
			return { tab, state, handle: $persist.of(state), added: [], removed: [], count: 0 };
		});
		const advance = async () => (waiting.splice(random(waiting.length), 1)[0]?.(), settle());
		const problems = [];

		/** What a tab has added and not removed is in the value, what it removed is not, and its count is. */
		function verify({ rows, counts }, { tab, added, removed, count }, when) {
			const ids = rows.map((row) => row.id);
			const lost = added.filter((id) => !tabs[tab].removed.includes(id) && !ids.includes(id));
			const back = removed.filter((id) => ids.includes(id));
			if (
				lost.length ||
				back.length ||
				(counts[tab] ?? 0) < count ||
				new Set(ids).size < ids.length
			) {
				problems.push({ when, tab, lost, back, counts, count });
			}
		}

		for (let step = 0; step < 60; step++) {
			const own = tabs[random(3)];
			const { state, tab } = own;
			const action = random(10);
			if (action === 0) {
				own.added.push(`${tab}:${step}`);
				state.rows.splice(random(state.rows.length + 1), 0, { id: own.added.at(-1) });
			} else if (action === 1) state.counts[tab] = ++own.count;
			else if (action === 2) {
				const at = state.rows.findIndex((row) => own.added.includes(row.id));
				if (at >= 0) own.removed.push(state.rows.splice(at, 1)[0].id);
			} else if (action === 3) {
				const promised = { ...own, added: [...own.added], removed: [...own.removed] };
				own.handle.flush().then(
					() => atomic && stored && (confirmations++, verify(JSON.parse(stored), promised, step)),
					() => {}
				);
			}
			await advance();
		}

		faulty = false;
		while (waiting.length) await advance();
		// The retries that timers would make.
		for (const { handle } of tabs) void handle.reload().then(handle.flush);
		for (await settle(); waiting.length;) await advance();

		const print = ({ rows, counts }) => JSON.stringify([rows, Object.entries(counts).sort()]);
		for (const own of tabs) {
			if (print(own.state) !== print(JSON.parse(stored)) || own.handle.pending)
				problems.push({ apart: own.tab });
			if (atomic) verify(JSON.parse(stored), own, 'end');
		}
		if (problems.length) failures.push({ seed, problem: problems[0] });
	}
	return { failures, confirmations };
}

test('with an atomic update, tabs converge and no edit is lost', async () => {
	const { failures, confirmations } = await browser.run(simulate, {
		first: FIRST,
		count: SCHEDULES,
		atomic: true
	});
	expect(failures).toEqual([]);
	expect(confirmations).toBeGreaterThan(SCHEDULES);
});

test('without one, tabs converge', async () => {
	const { failures } = await browser.run(simulate, {
		first: FIRST,
		count: SCHEDULES,
		atomic: false
	});
	expect(failures).toEqual([]);
});
