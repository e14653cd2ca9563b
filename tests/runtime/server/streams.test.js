import { setTimeout as sleep } from 'node:timers/promises';
import { withRequest } from 'svelte-persist-rune/server';
import { expect, onTestFinished, test, vi } from 'vitest';
import { useServer, visit } from '../../support/server.js';

const server = useServer();
const load = (key) =>
	server.load(`
		import { BrowserCookieStorage } from 'svelte-persist-rune/options';
		export const prefs = $persist({ name: 'guest', seen: [] }, '${key}', BrowserCookieStorage);
		export const handle = $persist.of(prefs);`);

const VISITORS = ['ann', 'ben', 'cy'];
const encode = (text) => new TextEncoder().encode(text);
const answer = (name, respond) =>
	withRequest(
		new Request('http://localhost/', { headers: { cookie: `k={"name":"${name}","seen":[]}` } }),
		respond
	);

function pulling(next, { type, highWaterMark = 0 } = {}) {
	let left = 3;
	async function pull(controller) {
		await sleep(1);
		controller.enqueue(next());
		if (!--left) controller.close();
	}
	return new ReadableStream({ type, pull }, { highWaterMark });
}

test.each(
	Object.entries({
		'`pull`': (step) => pulling(step),
		'`pull` that reads ahead': (step) => pulling(step, { highWaterMark: 1 }),
		'a byte stream': (step) => pulling(step, { type: 'bytes' }),
		'a TransformStream': (step) =>
			pulling(() => '').pipeThrough(
				new TransformStream({ transform: (_, controller) => controller.enqueue(step()) })
			),
		'one branch of `tee`': (step) => pulling(step).tee()[0],
		async *'an async iterator'(step) {
			for (let n = 0; n < 3; n++) yield (await sleep(1), step());
		}
	})
)('each step of %s sees its own visitor', async (_, createBody) => {
	const { prefs } = await load('k');
	const step = () => (prefs.seen.push(prefs.name), encode(`${prefs.seen};`));
	const texts = VISITORS.map(async (name) =>
		(await answer(name, () => new Response(createBody(step)))).text()
	);
	expect(await Promise.all(texts)).toEqual(VISITORS.map((v) => `${v};${v},${v};${v},${v},${v};`));
});

test('`cancel` sees its own visitor, and gets the reason', async () => {
	const { prefs } = await load('k');
	const seen = [];
	const cancel = (reason) => void seen.push(`${prefs.name} ${reason}`);
	const responses = VISITORS.map((name) =>
		answer(name, () => new Response(new ReadableStream({ cancel })))
	);
	for (const { body } of await Promise.all(responses)) await body.cancel('left');
	expect(seen).toEqual(['ann left', 'ben left', 'cy left']);
});

test('a body is read no earlier than without the hook, also into a buffer, and passes on its error', async () => {
	const pull = vi.fn((controller) => controller.error(new Error('broken')));
	const stream = new ReadableStream({ pull }, { highWaterMark: 0 });
	const broken = await answer('ann', () => new Response(stream));
	await sleep(5);
	expect(pull).not.toHaveBeenCalled();
	await expect(broken.text()).rejects.toThrow('broken');

	const { body } = await answer(
		'ann',
		() => new Response(pulling(() => encode('a'), { type: 'bytes' }))
	);
	const reader = body.getReader({ mode: 'byob' });
	const sizes = [];
	for (let n = 0; n < 4; n++) sizes.push((await reader.read(new Uint8Array(4))).value.length);
	expect(sizes).toEqual([1, 1, 1, 0]);
});

test('`flush()` does not confirm an edit that comes after the headers', async () => {
	const { prefs, handle } = await load('k');
	const flush = () =>
		handle.flush().then(
			() => 'saved ',
			(error) => error.code
		);
	async function* body() {
		await sleep(5);
		yield encode(await flush());
		prefs.name = 'late';
		yield encode(await flush());
	}
	const response = await answer('ann', () => ((prefs.name = 'early'), new Response(body())));
	expect(await response.text()).toBe('saved write_failed');
});

test('outside a request, a read and an edit each get one warning, and reach no visitor', async () => {
	const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
	onTestFinished(() => warn.mockRestore());
	const { prefs } = await load('outside');
	await visit('', () => prefs.seen.push('inside'));
	expect(warn).not.toHaveBeenCalled();

	for (const use of [() => prefs.name, () => prefs.seen.push('timer')]) {
		for (let times = 0; times < 2; times++) await (use(), sleep());
	}
	expect(warn.mock.calls.flat()).toEqual([
		expect.stringMatching(/"outside" was read outside any request.*`reroute`/),
		expect.stringMatching(/"outside" .* edited outside any request.*AsyncResource\.bind/)
	]);
	expect((await visit('', () => prefs.seen)).body).toEqual([]);
});

test('a server refuses a cookie that would make all of them too long, and takes a shorter one', async () => {
	const { prefs, handle } = await load('k');
	const cookie = `a=${'x'.repeat(4000)}; b=${'x'.repeat(4000)}; k={"name":"${'n'.repeat(60)}"}`;
	const error = vi.spyOn(console, 'error').mockImplementation(() => {});
	onTestFinished(() => error.mockRestore());
	const rename = (name) =>
		visit(cookie, () => ((prefs.name = name), handle.flush().catch(({ code }) => code)));
	expect(await rename('n'.repeat(61))).toMatchObject({ body: 'quota_exceeded', cookies: [] });
	expect(await rename('short')).toMatchObject({ body: null, cookies: [expect.any(String)] });
});
