// Plays one scenario on many calls at once, in a minified build, and holds each to what the docs say.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { useBrowser } from '../browser.js';
import { buildModule, loadBuilt } from '../built.js';
import { FORMS, printModule, STORAGES } from './calls.js';

/** `RELEASE=<commit>` plays it on that release. */
const app = process.env.RELEASE ? `/${process.env.RELEASE}/` : '/';

const source = (name) => readFileSync(new URL(name, import.meta.url), 'utf8');

/**
 * What `look` has to give for a call.
 *
 * @param rows Those of a shared storage, or `undefined` where the docs allow any.
 * @param own Those of a storage that each tab has for itself.
 */
function expected(call, { rows, own, secret = '', isLoaded = true, hasRaced }) {
	const has = (name) => call.options.includes(name);
	if (call.storage === 'yjs' && (has('ttl') || has('devalue'))) {
		return {
			refusal: expect.stringMatching(/fromYjs (takes no `ttl`|merges values part by part)/)
		};
	}
	if (/address|remembered/.test(call.storage) && has('models') && has('schema')) {
		// The schema makes a date where `initial` has a string, and a link keeps to the types of `initial`.
		return {
			errors: expect.toSatisfy((codes) => codes.every((code) => code.endsWith('unserializable')))
		};
	}
	const traits = { ...STORAGES[call.storage], has };
	const pick = (given) => (typeof given === 'function' ? given(traits) : given);
	return {
		rows: pick(traits.isPerTab ? own : rows) ?? expect.any(String),
		isDate: pick(isLoaded) === undefined ? expect.any(Boolean) : pick(isLoaded) && has('schema'),
		secret: pick(secret),
		// A cookie is read back, so the tab that has lost a race may hear of it. It then tries again.
		errors:
			hasRaced && /cookie|compression/.test(call.storage)
				? expect.toSatisfy((codes) => codes.every((code) => code.endsWith('write_failed')))
				: []
	};
}

const either = () => undefined;
const storesSecret = ({ has, isLostOnReload }) => !has('pick') && !has('omit') && !isLostOnReload;

async function play(browser, calls) {
	const url = await buildModule(
		{
			'tab.js': source('tab.js'),
			'world.js': source('world.js'),
			'calls.svelte.js': printModule(calls)
		},
		{ app }
	);
	async function open(page) {
		await loadBuilt(page, url);
		await page.evaluate('app.open()');
		return page;
	}
	/** Each form of each call has to end as the docs say, and so as the one with all steps does. */
	async function check(step, page, wanted) {
		async function faults() {
			const seen = await page.evaluate('app.look()');
			return calls.flatMap((call, at) =>
				FORMS.flatMap((form, offset) => {
					const got = seen[at * FORMS.length + offset];
					const isRight = expect.objectContaining(expected(call, wanted)).asymmetricMatch(got);
					return isRight ? [] : `${call.name}, ${form}: ${JSON.stringify(got)}`;
				})
			);
		}
		await expect.poll(faults, { message: step, interval: 100 }).toEqual([]);
	}

	const first = await open(browser.page);
	await first.evaluate(`app.push('a'), app.tellSecret(), app.flushAll()`);
	await first.reload();
	await open(first);
	const kept =
		(rows) =>
		({ isLostOnReload }) =>
			(isLostOnReload ? '' : 'a') + rows;
	const secret = (traits) => (storesSecret(traits) ? 'told' : '');
	const isLoaded = ({ isLostOnReload }) => !isLostOnReload;
	const inFirst = { secret, isLoaded };
	await check('after a reload', first, { rows: 'a', own: kept(''), ...inFirst });

	const second = await open(await browser.open());
	const inSecond = {
		secret: (traits) => (traits.isPerTab ? '' : secret(traits)),
		isLoaded: ({ isPerTab }) => (isPerTab ? either() : true)
	};
	const follows = ({ has, isSilent }) => !has('sync') && !isSilent;
	await second.evaluate(`app.push('b')`);
	// Without a delay, that edit is on its way, and a write in the same instant is the next step's case.
	await second.waitForTimeout(500);
	await first.evaluate(`app.push('c'), app.flushAll()`);
	await check('beside a waiting edit', second, {
		rows: (traits) => (follows(traits) ? 'abc' : either()),
		own: 'b',
		...inSecond
	});
	await second.waitForTimeout(300);
	await second.evaluate('app.flushAll()');
	await check('after that edit', second, { rows: 'abc', own: 'b', ...inSecond });
	await second.waitForTimeout(300);
	await first.evaluate('app.reloadAll()');
	await check('in the first tab', first, { rows: 'abc', own: kept('c'), ...inFirst });

	for (const page of [first, second]) await page.evaluate('app.holdReads()');
	await Promise.all([
		first.evaluate(`app.push('d'), app.flushAll()`),
		second.evaluate(`app.push('e'), app.flushAll()`)
	]);
	const raced = ({ keepsRaces, has }) => (keepsRaces && !has('sync') ? 'abcde' : either());
	await check('after two writes in one instant', first, {
		rows: raced,
		own: kept('cd'),
		hasRaced: true,
		...inFirst
	});
	await check('after two writes in one instant', second, {
		rows: raced,
		own: 'be',
		hasRaced: true,
		...inSecond
	});

	await second.close();
	await first.waitForTimeout(300);
	await first.evaluate('app.reloadAll().then(app.resetAll)');
	const empty = { rows: '', own: '', isLoaded: either };
	await check('after a reset', first, { ...empty, hasRaced: true });
	await first.reload();
	await open(first);
	await check('after a reset and a reload', first, empty);
}

/** An address and the cookies of a page have room for only so many values. */
const isCramped = ({ storage }) => /address|remembered|cookie|compression/.test(storage);

export function testPairs(calls) {
	const browser = useBrowser();
	const batches = [];
	// No release has models.
	for (const call of calls.filter(({ options }) => app === '/' || !options.includes('models'))) {
		const cramped = (batch) => batch.filter(isCramped).length;
		const open = batches.find(
			(batch) => batch.length < 50 && (!isCramped(call) || cramped(batch) < 8)
		);
		if (open) open.push(call);
		else batches.push([call]);
	}
	test.each(batches.map((batch) => [batch.length, batch[0].name, batch]))(
		'%i calls, from %s on',
		{ timeout: 120_000 },
		(_count, _name, batch) => play(browser, batch)
	);
}
