import { Linter } from 'eslint';
import ts from 'typescript-eslint';
import { expect, test } from 'vitest';
import imports from '../../lint/imports.js';

const config = {
	files: ['**/*.ts'],
	languageOptions: { parser: ts.parser },
	plugins: { imports },
	rules: { 'imports/layers': 'error', 'imports/no-circle': 'error' }
};

test.each([
	['runtime/core/new.ts', "import { diff } from '../value/change.js';", []],
	['runtime/core/new.ts', "import { consent } from '../features/consent.js';", ['layers']],
	['runtime/value/new.ts', "type E = import('../core/entry.js').Entry;", ['layers']],
	['runtime/features/new.ts', "export * from '../../options/index.js';", ['layers']],
	['options/new.ts', "import { deep } from '../runtime/setups.js';", ['layers']],
	['runtime/core/store.ts', "import type { Entry } from './entry.js';", ['no-circle']]
])('%s with %s breaks the rules %j', (file, code, rules) => {
	const messages = new Linter().verify(code, config, `${process.cwd()}/src/${file}`);
	expect(messages.map(({ ruleId }) => ruleId.replace('imports/', ''))).toEqual(rules);
});
