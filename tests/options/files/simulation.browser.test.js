import { expect, test } from 'vitest';
import { inEachBrowser } from '../../support/engines/index.js';
import { filesUrl, useFiles, withBox } from '../../support/models/file-pages.js';

useFiles();
const FIRST = Number(process.env.SEED ?? 1);
const SCHEDULES = Number(process.env.FILE_SCHEDULES ?? 2);

/**
 * Three frames, each with a runtime of its own, edit one list on the real IndexedDB. They close at any
 * point, and some of their transactions abort. The seed decides what they do, and the browser when it lands.
 */
async function simulate(url, seed) {
	let bits = Math.imul(seed, 2654435761);
	const random = (n) => (
		(bits = (Math.imul(bits, 1664525) + 1013904223) | 0),
		Math.floor(((bits >>> 0) / 2 ** 32) * n)
	);
	const key = `k${seed}`;
	const kind = seed % 2 ? 'plain' : 'encrypted';
	const problems = new Set();
	let isFaulty = true;
	let mostFiles = 0;

	async function open() {
		const frame = Object.assign(document.createElement('iframe'), { src: location.href });
		await new Promise((resolve) => document.body.append(Object.assign(frame, { onload: resolve })));
		const tab = frame.contentWindow;
		await tab.eval(`import('${url}')`);
		const { put } = tab.IDBObjectStore.prototype;
		tab.IDBObjectStore.prototype.put = function (...given) {
			if (isFaulty && Math.random() < 0.1) throw new tab.DOMException('full', 'QuotaExceededError');
			return put.apply(this, given);
		};
		tab.eval(`window.box = declare(() => [], { ...${kind}, debounce: ${random(2) * 30} }, 'field', '${key}');
			window.steps = createHistory(box.h)`);
		return tab;
	}

	/** Gives the files that no value refers to. */
	async function check() {
		const all = (await window.records()).filter(([name]) => [name].flat()[0] === key);
		const stored = all.filter(([name]) => name[1] === 'file').map(([name]) => name[2].slice(0, 24));
		const raw = all.find(([name]) => name === key)?.[1];
		const source = { storageRead: () => raw, storageWrite() {} };
		const text = (
			kind === 'plain' ? source : window.addEncryptionStorage(source, window.KEY)
		).storageRead(key);
		const used = text?.match(/[\da-f]{24}/g) ?? [];
		if (used.some((id) => !stored.includes(id))) problems.add('a reference has no file');
		if (stored.some((id) => !used.includes(id))) problems.add('a file has no reference');
		mostFiles = Math.max(mostFiles, stored.length);
	}

	const tabs = [await open(), await open(), await open()];
	for (let step = 0; step < 40; step++) {
		const at = random(3);
		const row = `box.v[${random(9)} % box.v.length]`;
		const add = `box.v.push({ id: ${step}, photo: photo('${step}', '${step}') })`;
		const action = [
			add,
			add,
			add,
			`if (${row}) ${row}.title = ${step}`,
			`if (${row}) ${row}.photo = photo('${step}', '${step}')`,
			`if (${row}?.photo) box.v.push({ id: ${step}, photo: ${row}.photo })`,
			`box.v.splice(${random(3)}, 1)`,
			'steps.undo()',
			'void box.h.flush().catch(() => {})',
			random(4) ? 'steps.redo()' : 'void box.h.reset()',
			undefined
		][random(11)];
		if (action) tabs[at].eval(action);
		else {
			tabs[at].frameElement.remove();
			tabs[at] = await open();
		}
		if (random(2)) await check();
	}

	isFaulty = false;
	for (const { box } of tabs) await box.h.flush().catch(box.h.flush);
	for (const { box } of tabs) await box.h.reload();
	await check();
	tabs.push(await open());
	await tabs[3].box.h.loaded;
	const values = await Promise.all(tabs.map((tab) => tab.read(tab.box.v)));
	if (new Set(values.map((value) => JSON.stringify(value))).size > 1) problems.add('tabs differ');
	for (const { photo } of values.flat()) {
		if (photo && !/^(\d+)\|.*\|\1$/.test(photo)) problems.add('a file has the bytes of another');
	}
	for (const tab of tabs) {
		for (const error of tab.errors) if (!error.startsWith('quota_exceeded')) problems.add(error);
		tab.frameElement.remove();
	}
	return { problems: [...problems], mostFiles };
}

inEachBrowser((browser) => {
	const seeds = Array.from({ length: SCHEDULES }, (_, at) => FIRST + at);

	test.each(seeds)(
		'no reference lacks its file, and no file its reference: seed %i',
		async (seed) => {
			const tab = await withBox(await browser.open());
			const { problems, mostFiles } = await tab.run(
				`return (${simulate})('${filesUrl()}', ${seed})`
			);
			expect([problems, mostFiles > 0]).toEqual([[], true]);
		}
	);
});
