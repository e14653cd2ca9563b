import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { buildServer } from '../../support/server.js';

/** Answers requests with each cookie that it is given, and prints a line of outcomes for each. */
const PROGRAM = `
	import * as lib from 'svelte-persist-rune/options';
	import { withRequest } from 'svelte-persist-rune/server';
	import { z } from 'zod/mini';

	const evaluate = (code) => new Function(...Object.keys(lib), 'z', 'return ' + code)(...Object.values(lib), z);
	const MORE = [
		{},
		{ schema: z.json() },
		{ pick: ['a'] },
		{ omit: ['a.b'] },
		{ version: 1, migrate: { 1: (old) => structuredClone(old) } },
		{ mergeDefaults: true }
	];
	function declare(options) {
		const value = $persist({ a: 'initial' }, 'k', options);
		return value;
	}
	for (const [code, cookie] of JSON.parse(process.argv[2])) {
		const outcomes = new Set();
		for (const more of MORE) {
			const value = declare({ ...lib.BrowserCookieStorage, ...more, ...evaluate(code) });
			const request = new Request('http://localhost/', { headers: { cookie } });
			const respond = () => new Response(JSON.stringify(value) + $persist.of(value).error?.code);
			outcomes.add(await (await withRequest(request, respond)).text());
		}
		await new Promise((resolve) => setTimeout(resolve));
		console.log([...outcomes].join());
	}
`;
let program;
beforeAll(async () => void (program = await buildServer(PROGRAM)));

/** A process that needs more than this memory or time is killed, and the test fails. */
async function answer(cases) {
	const requests = cases.map(([code, text]) => [
		code,
		`k=${text.replace(/[%;]/g, encodeURIComponent)}`
	]);
	expect(requests.filter(([, cookie]) => cookie.length > 4096)).toEqual([]);
	const given = ['--max-old-space-size=96', program, JSON.stringify(requests)];
	const { stdout, stderr } = await promisify(execFile)('node', given, { timeout: 20_000 });
	return { outcomes: stdout.trim().split('\n'), log: stderr };
}

const upTo = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const json = JSON.stringify;
const packed = (text) => `~z1:${gzipSync(text).toString('base64')}`;
const COMPRESSED = 'addCompressionStorage(BrowserCookieStorage)';
const typed = (json, type) => `{"json":{"a":${json}},"meta":{"values":{"a":[${type}]},"v":1}}`;
const doubled = {
	json: upTo(40, () => [0, 0]),
	meta: {
		referentialEqualities: Object.fromEntries(upTo(39, (n) => [n + 1, [`${n}.0`, `${n}.1`]])),
		v: 1
	}
};
const macfjaTree = (n = 0) =>
	n < 40 ? [`#$@__reference__${n}`, macfjaTree(n + 1), `#$@__instance__${n + 1}`] : [];
const FAR = 'Object.assign([],{"length":500000000})';

const HOSTILE = [
	['a sparse list', 'DevalueSerializer', '[[-7,4294967295]]'],
	['a sparse list in a field', 'DevalueSerializer', '[{"a":1},[-7,30000000]]'],
	['lists that double', 'DevalueSerializer', json([...upTo(40, (n) => [n + 1, n + 1]), 0])],
	['a cycle without a prototype', 'DevalueSerializer', '[{"a":1},["null","a",1]]'],
	['a length for a typed array', 'DevalueSerializer', '[{"a":1},["Uint8Array",2],2000000000]'],
	[
		'a length for a typed array',
		'ESSerializerSerializer',
		'{"ess_cn":"Uint8Array","ess_arr":100000000}'
	],
	[
		'a length for a buffer',
		'ESSerializerSerializer',
		'{"a":{"ess_cn":"ArrayBuffer","ess_arr":{"length":2000000000}}}'
	],
	['a length for a typed array', 'SuperJsonSerializer', typed(2e9, '["typed-array","Uint8Array"]')],
	[
		'an object for a typed array',
		'SuperJsonSerializer',
		typed('{"length":2e9}', '["typed-array","Uint8Array"]')
	],
	['lists that double', 'SuperJsonSerializer', json(doubled)],
	['a Set of a far index', 'SuperJsonSerializer', typed('[]', '"set",{"4e9":["undefined"]}')],
	[
		'a far index',
		'SuperJsonSerializer',
		'{"json":[[1]],"meta":{"referentialEqualities":{"0":["4000000000"]},"v":1}}'
	],
	['a length for a typed array', 'NextJsonSerializer', '{"a":new Uint8Array(2000000000)}'],
	[
		'an object for a typed array',
		'NextJsonSerializer',
		'{"a":new Uint8Array({"length":2000000000})}'
	],
	[
		'a sparse list as a message',
		'NextJsonSerializer',
		`Object.assign(new Error(""),{"m\\u0065ssage":${FAR}})`
	],
	['a sparse list', 'NextJsonSerializerFactory({ parseOptionsOrReviver: (_, v) => v })', FAR],
	['deep nesting', 'NextJsonSerializer', `${'['.repeat(1500)}${']'.repeat(1500)}`],
	['lists that double', 'MacfjaSerializer', json(macfjaTree())],
	['a long list', COMPRESSED, packed(json({ a: Array(1.3e6).fill(0) }))],
	['many parts', COMPRESSED, packed(json({ a: upTo(3, () => Array(20_000).fill(0)) }))],
	['two layers', `addCompressionStorage(${COMPRESSED})`, packed(packed(`"${'x'.repeat(1e8)}"`))],
	['deep nesting', COMPRESSED, packed(`${'['.repeat(1e5)}${']'.repeat(1e5)}`)]
];

test('a cookie that describes a huge value is refused, and the log stays short', async () => {
	const { outcomes, log } = await answer(HOSTILE.map(([, ...request]) => request));
	const names = HOSTILE.map(([name, code]) => `${name}, read with ${code}`);
	expect(names.map((name, at) => [name, outcomes[at]])).toEqual(
		names.map((name) => [name, '{"a":"initial"}unreadable'])
	);
	expect(log.length).toBeLessThan(1000);
});

test("the process lives whatever the app's code throws or rejects with", async () => {
	const cases = [
		['{ schema: z.url().check(z.refine((text) => new URL(text).hostname)) }', 'invalid'],
		['{ schema: () => Promise.reject(Error()) }', 'invalid'],
		['{ schema() { throw Object.create(null); } }', 'invalid'],
		['{ version: 1, migrate: { 1: async () => { throw null; } } }', 'migration_failed'],
		['{ schema: z.number(), onError() { throw Error(); } }', 'invalid'],
		['{ schema: z.number(), onError: () => Promise.reject(1) }', 'invalid']
	];
	const { outcomes } = await answer(cases.map(([options]) => [options, '"x"']));
	expect(outcomes).toEqual(cases.map(([, code]) => `{"a":"initial"}${code}`));
});

test('a large value within the limits opens', async () => {
	const value = json({ a: Array(20_000).fill('ab') });
	expect((await answer([[COMPRESSED, packed(value)]])).outcomes).toEqual([`${value}undefined`]);
});
