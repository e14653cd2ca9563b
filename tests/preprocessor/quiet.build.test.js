import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { createApp, installCurrent } from '../support/page-server.js';

let apps = 0;

/** Runs `vite build` on an app whose entry imports each of these files. */
function build(files, { options = '', before = '', config = '' } = {}) {
	const root = createApp(`quiet-${apps++}`, installCurrent);
	const all = {
		...files,
		'main.js': Object.keys(files)
			.map((name, n) => `import * as m${n} from './${name}'; console.log(m${n});`)
			.join('\n'),
		'index.html': '<script type="module" src="./main.js"></script>',
		'vite.config.js': `
			import { svelte } from '@sveltejs/vite-plugin-svelte';
			import preprocessor from 'svelte-persist-rune/preprocessor';
			import persist from 'svelte-persist-rune/vite';
			${before}
			export default { plugins: [svelte({ configFile: false, ${options} }), persist()], ${config} };`
	};
	for (const name in all) writeFileSync(`${root}/${name}`, all[name]);
	const env = { ...process.env, NODE_ENV: 'production', NO_COLOR: '1' };
	const given = [
		resolve('node_modules/vite/bin/vite.js'),
		'build',
		'--logLevel=warn',
		'--minify=false'
	];
	return new Promise((done) =>
		execFile('node', given, { cwd: root, env }, (error, stdout, stderr) =>
			done({ failed: !!error, printed: stdout + stderr, code: () => builtCode(root) })
		)
	);
}

const builtCode = (root) =>
	readdirSync(`${root}/dist/assets`)
		.map((name) => readFileSync(`${root}/dist/assets/${name}`, 'utf8'))
		.join();

const COMPONENT = `<script>
	import { BrowserCookieStorage } from 'svelte-persist-rune/options';
	import { createHistory } from 'svelte-persist-rune/history';
	import { revalidate } from 'svelte-persist-rune/revalidate';
	import { persistStore } from 'svelte-persist-rune/store';
	let list = $persist([], 'k', BrowserCookieStorage);
	console.log(createHistory($persist.of(list)), revalidate, persistStore);
</script>{list}`;

test.concurrent('a correct app builds without a word, also for a custom onwarn', async () => {
	const options = 'onwarn: (warning) => console.warn(warning.code, warning.filename)';
	expect(await build({ 'a.svelte': COMPONENT }, { options })).toMatchObject({
		failed: false,
		printed: ''
	});
});

test.concurrent.each([
	['a.svelte', '<script>\n\tlet n = $persist(0);\n</script>'],
	['a.svelte.js', '\n\tlet n = $persist(0);']
])('a mistake in %s is shown once, at its place', async (name, source) => {
	const { failed, printed } = await build({ [name]: source });
	expect([failed, printed.split('let n = $persist(0);').length - 1]).toEqual([true, 1]);
	expect(printed).toContain(`${name}:2:10`);
});

test.concurrent.each(['[preprocessor(), mdsvex()]', '[mdsvex(), preprocessor()]'])(
	'with %s, a sample in Markdown stays as written',
	async (list) => {
		const sample = (key) => `<script>\n\tlet n = $persist(0, '${key}');\n</script>`;
		const { printed, code } = await build(
			{
				'a.svx': `${sample('real')}\n\n# {n}\n\nUse \`$persist(1, 'inline')\`:\n\n\`\`\`text\n${sample('sample')}\n\`\`\`\n`
			},
			{
				before: "import { mdsvex } from 'mdsvex';",
				options: `extensions: ['.svx'], preprocess: ${list}`
			}
		);
		expect(printed).toBe('');
		expect(code().match(/\$persist\(\d, \S*?(real|inline|sample)/g)).toEqual([
			expect.stringContaining('inline'),
			expect.stringContaining('sample')
		]);
	}
);

test.concurrent('it is compiled wherever `compileModule` compiles $state', async () => {
	const source = "export const box = $persist({}, 'k');";
	const { printed, code } = await build(
		{ 'a.rune.mjs': source, 'b.rune.test.js': source },
		{
			options:
				"experimental: { compileModule: { infixes: ['.svelte.', '.rune.'], extensions: ['.js', '.mjs'] } }"
		}
	);
	expect([printed, code().match(/\$(persist|state)\(\{/)]).toEqual(['', null]);
});

test.concurrent("a worker's build gets the plugin by itself", async () => {
	const { printed, code } = await build(
		{
			'a.js': "new Worker(new URL('./b.svelte.js', import.meta.url), { type: 'module' });",
			'b.svelte.js': "export const box = $persist({}, 'k');"
		},
		{ config: 'worker: { plugins: () => [svelte({ configFile: false })] }' }
	);
	expect([printed, code().match(/\$(persist|state)\(\{/)]).toEqual(['', null]);
});
