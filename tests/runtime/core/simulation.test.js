import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';

const SCHEDULES = Number(
	process.env.SCHEDULES ?? (process.env.npm_lifecycle_event === 'test:unit' ? 300 : 3000)
);
const FIRST = Number(process.env.SEED ?? 1);

/** The work of a closed page never ends, and piles up in a process. */
const PER_PROCESS = 10_000;

async function simulate(count, env, first = FIRST) {
	const total = { failures: [], schedules: 0, confirmations: 0, logouts: 0, repairs: 0, turns: 0 };
	for (let done = 0; done < count && total.failures.length < 20; done += PER_PROCESS) {
		const given = [
			'--conditions=browser',
			'tests/support/simulation/run.js',
			first + done,
			Math.min(PER_PROCESS, count - done)
		];
		const { stdout } = await promisify(execFile)('node', given, {
			env: { ...process.env, ...env }
		});
		const { failures, ...counts } = JSON.parse(stdout);
		total.failures.push(...failures);
		for (const name in counts) total[name] += counts[name];
	}
	return total;
}

test(
	'no confirmed edit is lost, and all tabs agree',
	{ timeout: 60_000 + SCHEDULES * 20 },
	async () => {
		const { failures, schedules, confirmations, logouts, repairs, turns } =
			await simulate(SCHEDULES);
		expect([failures, schedules]).toEqual([[], SCHEDULES]);
		expect(Math.min(confirmations, logouts, repairs, turns)).toBeGreaterThan(SCHEDULES / 100);
	}
);

test.each([9341, 16149, 39325, 47221, 47453, 78046, 304565, 506470, 646182])(
	'the schedule %i, of a rare kind, passes',
	async (seed) => {
		expect((await simulate(1, {}, seed)).failures).toEqual([]);
	}
);

test.each([
	['the merge', 'value/merge', 'return mergeLists(', 'return mine ?? mergeLists(', /is gone/],
	['the retry', 'core/entry', 'retries ? setTimeout', 'false ? setTimeout', /has not stored/],
	[
		'the repair',
		'features/repair',
		'this.#replay(writes, text);',
		'undefined;',
		/sameInstant: the row/
	],
	[
		'the proof of an overlap',
		'features/repair',
		'write.at >= this.#since',
		'true',
		/inTurns: the value/
	]
])('it finds out when %s is broken', async (_, file, right, wrong, finding) => {
	const copy = mkdtempSync(resolve('.cache/broken-'));
	onTestFinished(() => rmSync(copy, { recursive: true }));
	cpSync('dist', copy, { recursive: true });
	const path = `${copy}/runtime/${file}.js`;
	const source = readFileSync(path, 'utf8');
	expect(source).toContain(right);
	writeFileSync(path, source.replace(right, wrong));
	const { failures } = await simulate(100, { DIST: pathToFileURL(copy).href });
	expect(failures.join()).toMatch(finding);
});
