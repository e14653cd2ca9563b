import ts from 'typescript';
import { expect, test } from 'vitest';
import { fixtureOf, RELEASES } from '../support/releases.js';

test.each(RELEASES)('a program written against %s passes the type checker', (commit) => {
	const program = ts.createProgram([fixtureOf(commit, 'consumer.ts')], {
		strict: true,
		noEmit: true,
		skipLibCheck: true,
		target: ts.ScriptTarget.ES2022,
		module: ts.ModuleKind.NodeNext,
		types: []
	});
	const problems = ts.getPreEmitDiagnostics(program);
	expect(
		problems.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))
	).toEqual([]);
});
