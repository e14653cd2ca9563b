import ts from 'typescript';
import { expect, test } from 'vitest';

test('a program written against the release passes the type checker', () => {
	const program = ts.createProgram(['fixtures/released/consumer.ts'], {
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
