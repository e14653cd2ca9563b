import { persistPlugin } from '@macfja/svelte-persistent-runes/plugins';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import { mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import persist from '../dist/preprocessor/vite.js';
import { build } from 'vite';

export const OURS = 'svelte-persist-rune';
export const HISTORY = 'with-history';
export const FLOOR = 'plain-state';

/** The production build of the scenarios for one contender. */
export async function buildContender(name) {
	const input = resolve(`.cache/bench/${name}.js`);
	mkdirSync('.cache/bench', { recursive: true });
	writeFileSync(
		input,
		`import { scenarios } from '../../bench/app/scenarios.js';
		import { edits } from '../../bench/app/edits.js';
		import { database } from '../../bench/app/database.js';
		import * as contender from '../../bench/app/contenders/${name}.svelte.js';
		${name === OURS ? "import Mounted from '../../bench/app/mounted.svelte';" : 'let Mounted;'}
		const stores = ${name !== FLOOR};
		window.scenarios = { ...scenarios(contender, stores, Mounted), ...edits(contender, stores), ...database(contender) };`
	);
	const rune = { [OURS]: persist, [HISTORY]: persist, 'svelte-persistent-runes': persistPlugin }[
		name
	];
	const { output } = await build({
		configFile: false,
		logLevel: 'error',
		plugins: [rune?.(), svelte({ configFile: false })],
		resolve: {
			dedupe: ['svelte'],
			alias: {
				[`${OURS}/runtime`]: resolve('dist/runtime/index.js'),
				[`${OURS}/history`]: resolve('dist/addons/history.svelte.js'),
				[`${OURS}/options`]: resolve('dist/options/index.js')
			}
		},
		build: { write: false, minify: !process.env.PROFILE, rolldownOptions: { input, onLog() {} } }
	});
	return output[0].code;
}
