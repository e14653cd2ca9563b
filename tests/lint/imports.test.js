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
	['runtime/sync/new.ts', "import { diff } from '../value/change.js';", []],
	['runtime/value/new.ts', "import { Entry } from '../sync/entry.js';", ['layers']],
	['runtime/value/new.ts', "type E = import('../sync/entry.js').Entry;", ['layers']],
	['runtime/sync/new.ts', "export * from '../../options/index.js';", ['layers']],
	['options/new.ts', "import type { Setup } from '../runtime/variable/setup.js';", ['layers']],
	['runtime/sync/state.ts', "import type { Connection } from './connection.js';", ['no-circle']]
])('%s with %s breaks the rules %j', (file, code, rules) => {
	const messages = new Linter().verify(code, config, `${process.cwd()}/src/${file}`);
	expect(messages.map(({ ruleId }) => ruleId.replace('imports/', ''))).toEqual(rules);
});
