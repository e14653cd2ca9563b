import js from '@eslint/js';
import svelte from 'eslint-plugin-svelte';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import imports from './lint/imports.js';

export default defineConfig(
	{ ignores: ['**/dist', '.cache', '**/.svelte-kit'] },
	js.configs.recommended,
	ts.configs.recommended,
	svelte.configs.recommended,
	{
		languageOptions: { globals: { ...globals.browser, ...globals.node, $persist: 'readonly' } },
		rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] }
	},
	{
		files: ['**/*.svelte', '**/*.svelte.ts'],
		languageOptions: { parserOptions: { parser: ts.parser } }
	},
	{
		files: ['src/**/*.ts'],
		plugins: { imports },
		rules: {
			'imports/layers': 'error',
			'imports/no-circle': 'error',
			'@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
			// The runtime's own maps and sets are bookkeeping, which nothing may react to.
			'svelte/prefer-svelte-reactivity': 'off'
		}
	},
	{
		// Functions in these files are compiled as Svelte modules, and run in a page.
		files: ['tests/**', 'fixtures/released/*.js'],
		languageOptions: {
			globals: Object.fromEntries(
				['lib', 'later', 'UrlStorage', 'fromYjs', '$state', '$derived', '$effect'].map((name) => [
					name,
					'readonly'
				])
			)
		},
		// Assigning persisted state has an effect, even if nothing reads it.
		rules: {
			'no-useless-assignment': 'off',
			'@typescript-eslint/no-unused-vars': [
				'error',
				{ argsIgnorePattern: '^_', varsIgnorePattern: '^(n|b)$' }
			]
		}
	},
	{
		// Apps hold plain dates, maps and sets too, and they must be stored.
		files: ['tests/**', 'fixtures/apps/**', 'bench/**'],
		rules: { 'svelte/prefer-svelte-reactivity': 'off' }
	},
	{
		// The samples are written oddly on purpose.
		files: ['fixtures/transform/**'],
		languageOptions: { globals: { probe: 'readonly' } },
		rules: {
			'@typescript-eslint/no-unused-vars': 'off',
			'no-constant-condition': 'off',
			'svelte/no-useless-mustaches': 'off'
		}
	}
);
