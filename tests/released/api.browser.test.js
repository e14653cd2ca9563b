import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { pages, useBrowser } from '../support/browser.js';
import { RELEASES } from '../support/releases.js';

const browser = useBrowser();

test.each(RELEASES)('every entry point of %s is there, for the same conditions', (commit) => {
	const exportsOf = (folder) => JSON.parse(readFileSync(`${folder}/package.json`, 'utf8')).exports;
	const released = exportsOf(`${pages.roots[`/${commit}/`]}/node_modules/svelte-persist-rune`);
	const conditions = (entries) =>
		Object.fromEntries(Object.entries(entries).map(([name, to]) => [name, Object.keys(to)]));
	expect(conditions(exportsOf('.'))).toMatchObject(conditions(released));
});

function describeApi() {
	const members = (object) => {
		const found = {};
		for (const name in object) found[name] = typeof object[name];
		return found;
	};
	const state = $persist({}, 'k');
	const handle = $persist.of(state);
	const error = new lib.PersistError('invalid', 'k', 'why');
	return {
		exports: members(lib),
		handle: members({ ...handle }),
		history: members({ ...lib.createHistory(handle) }),
		revalidation: members({ ...lib.revalidate(handle, () => ({})) }),
		error: [error.name, error.code, error.key, error.cause, error instanceof Error],
		parts: Object.fromEntries(
			Object.entries(lib)
				.filter(([, part]) => part.storageRead || part.serialize)
				.map(([name, part]) => [name, members(part)])
		)
	};
}

test.each(RELEASES)(
	'every export, handle member and storage member of %s is there',
	async (commit) => {
		const released = await browser.run(describeApi, undefined, `/${commit}/`);
		expect(Object.keys(released.handle)).toHaveLength(8);
		const current = await browser.open(await browser.newDevice());
		expect(await current.run(describeApi)).toMatchObject(released);
	}
);

/** Uses each option once, provokes each error code, and tells what came of it. */
async function useOptions() {
	const refuse = (name) => () => {
		throw new DOMException('no', name);
	};
	const empty = { storageRead: () => null };
	const cases = {
		sync: ['1', { sync: false }],
		writeInitial: [null, { writeInitial: false }],
		debounce: ['1', { debounce: 1 }],
		throttle: ['1', { throttle: 1 }],
		migrate: ['1', { version: 1, migrate: { 1: (n) => n + 1 } }],
		mergeDefaults: ['{"a":5}', { mergeDefaults: true }],
		schema: ['{"a":5}', { schema: ({ a }) => ({ a: -a }) }],
		ttl: ['~p1:0:1:5', { ttl: 1, writeInitial: false }],
		pick: [null, { pick: ['a'] }],
		omit: [null, { omit: ['a'] }],
		afterMount: ['1', { afterMount: true }],
		read_failed: [null, { storageRead: refuse('Error'), storageWrite() {} }],
		write_failed: [null, { ...empty, storageWrite: refuse('Error') }],
		quota_exceeded: [null, { ...empty, storageWrite: refuse('QuotaExceededError') }],
		unserializable: [null, { serialize: refuse('Error') }],
		unreadable: ['{', {}],
		invalid: ['1', { schema: refuse('Error') }],
		migration_failed: ['1', { version: 1 }],
		newer_version: ['~p1:1:0:1', {}]
	};
	localStorage.clear();
	const seen = {};
	for (const [key, [text, options]] of Object.entries(cases)) {
		if (text) localStorage.setItem(key, text);
		const codes = [];
		const state = $persist({ a: 1, b: 2 }, key, {
			...options,
			onError: (error) => codes.push(error.code)
		});
		const first = $state.snapshot(state);
		await $persist.of(state).loaded;
		seen[key] = [first, $state.snapshot(state), localStorage.getItem(key), codes[0]];
	}
	return seen;
}

test.each(RELEASES)('every option and error code of %s does what it did', async (commit) => {
	const released = await browser.run(useOptions, undefined, `/${commit}/`);
	const codes = Object.entries(released).filter(([key, seen]) => seen[3] === key);
	expect(codes).toHaveLength(8);
	expect(await (await browser.open(await browser.newDevice())).run(useOptions)).toEqual(released);
});
