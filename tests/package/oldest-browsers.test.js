// The type checker keeps the source to the built-ins of ES2022. This checks syntax and web APIs.
import { readFileSync } from 'node:fs';
import { ESLint } from 'eslint';
import compat from 'eslint-plugin-compat';
import es from 'eslint-plugin-es-x';
import globals from 'globals';
import { expect, test } from 'vitest';

const [, chrome, firefox, safari] =
	/Chrome and Edge (\d+), Firefox (\d+) and Safari ([\d.]*\d)/.exec(
		readFileSync('docs/guarantees.md', 'utf8')
	);

const eslint = new ESLint({
	overrideConfigFile: true,
	overrideConfig: [
		{ ignores: ['dist/preprocessor', 'dist/server'] },
		compat.configs['flat/recommended'],
		es.configs['flat/restrict-to-es2022'],
		{
			languageOptions: { globals: globals.browser },
			linterOptions: { noInlineConfig: true },
			settings: { browsers: [`chrome ${chrome}`, `firefox ${firefox}`, `safari ${safari}`] },
			// Safari has these parts of ES2022 only since 16.4.
			rules: {
				'es-x/no-regexp-lookbehind-assertions': 'error',
				'es-x/no-class-static-block': 'error'
			}
		}
	]
});
const errorsOf = (results) =>
	results.flatMap(({ filePath, messages }) =>
		messages
			.filter(({ severity }) => severity === 2)
			.map(({ message }) => `${filePath}: ${message}`)
	);

test('the built code runs in the oldest browsers that the docs name', async () => {
	const results = await eslint.lintFiles('dist');
	expect(results.length).toBeGreaterThan(100);
	expect(errorsOf(results)).toEqual([]);
});

test.each(['/(?<=a)b/', '[].toSorted()', 'Object.groupBy([], String)', 'new CompressionStream()'])(
	'they lack %s',
	async (code) => expect(errorsOf(await eslint.lintText(code))).not.toEqual([])
);
