import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { expect, inject, test } from 'vitest';
import { shell } from '../support/apps.js';

const SV = resolve('node_modules/.bin/sv');
const add = (folder, hook = 'yes') =>
	shell(
		`${SV} add file:${resolve('sv-addon')}=hook:${hook} --no-git-check --no-download-check --no-install`,
		folder
	);

// A dependency of ESLint asks for a later Node than it needs.
const install = (folder) =>
	shell('npm install --prefer-offline --no-audit --no-fund --engine-strict=false', folder);

let apps = 0;
async function create(flags, files = {}) {
	const folder = `${inject('scratch')}/created-${apps++}`;
	await shell(`${SV} create ${folder} --template minimal ${flags} --no-install`);
	for (const [name, text] of Object.entries(files)) {
		mkdirSync(dirname(`${folder}/${name}`), { recursive: true });
		writeFileSync(`${folder}/${name}`, text);
	}
	return folder;
}

const filesOf = (folder) =>
	Object.fromEntries(
		readdirSync(folder, { recursive: true })
			.filter((name) => /\.(js|ts|json)$/.test(name) && !name.includes('node_modules'))
			.map((name) => [name, readFileSync(`${folder}/${name}`, 'utf8')])
	);

test.each([
	['ts', 'ts', ' lang="ts"'],
	['jsdoc', 'js', '']
])(
	'an app with the types %s then checks, lints and builds without a warning',
	{ timeout: 300_000 },
	async (types, ending, lang) => {
		const folder = await create(
			`--types ${types} --add eslint prettier sveltekit-adapter=adapter:node`,
			{
				[`src/hooks.server.${ending}`]:
					ending === 'ts'
						? "import type { Handle } from '@sveltejs/kit';\n\nexport const handle: Handle = ({ event, resolve }) => resolve(event);\n"
						: "/** @type {import('@sveltejs/kit').Handle} */\nexport const handle = ({ event, resolve }) => resolve(event);\n",
				[`src/routes/prefs.svelte.${ending}`]:
					"export const prefs = $persist({ size: 1 }, 'prefs');\n",
				'src/routes/+page.svelte':
					`<script${lang}>\n\timport { prefs } from './prefs.svelte';\n\n\tlet count = $persist(0, 'count');\n</script>\n\n` +
					'<button onclick={() => (count += prefs.size)}>{count}</button>\n'
			}
		);
		await install(folder);
		await shell('npm run format', folder);
		await add(folder);
		const once = filesOf(folder);
		expect(once[`src/hooks.server.${ending}`]).toContain('sequence(persistHandle, appHandle)');
		await add(folder);
		expect(filesOf(folder)).toEqual(once);

		await install(folder);
		expect(await shell('npm run check', folder)).toMatch(/0 errors (and )?0 warnings/i);
		expect(await shell('npm run lint 2>&1', folder)).not.toMatch(/warn|error/i);
		// SvelteKit has things to say of its own generated files.
		const printed = await shell('npm run build -- --logLevel warn 2>&1', folder);
		expect(printed).not.toMatch(/persist|src\/|eval|node_modules/i);
	}
);

test('it adds the preprocessor to a svelte.config.js, and with hook:no, no hook', async () => {
	const folder = await create('--types ts --no-add-ons', {
		'svelte.config.js':
			'import { mdsvex } from "mdsvex"\r\n\r\nconst config = {\r\n  preprocess: mdsvex() // Markdown\r\n}\r\nexport default config\r\n'
	});
	await add(folder, 'no');
	expect(filesOf(folder)['svelte.config.js']).toBe(
		'import { mdsvex } from "mdsvex"\r\nimport persist from "svelte-persist-rune/preprocessor"\r\n\r\n' +
			'const config = {\r\n  preprocess: [mdsvex(), persist()] // Markdown\r\n}\r\nexport default config\r\n'
	);
	expect(existsSync(`${folder}/src/hooks.server.ts`)).toBe(false);
});

test('a file that it cannot edit is left alone, and the lines to add are printed', async () => {
	const given = {
		'vite.config.ts': "import { make } from './shared';\nexport default make();\n",
		'src/hooks.server.ts': "export { handle } from './auth';\n"
	};
	const folder = await create('--types ts --no-add-ons', given);
	const printed = await add(folder);
	expect(filesOf(folder)).toMatchObject(given);
	expect(printed).toContain("import persist from 'svelte-persist-rune/vite';");
	expect(printed).toContain('sequence(persistHandle');
});
