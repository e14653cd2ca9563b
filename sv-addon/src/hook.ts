import type * as ES from 'estree';
import { end, start } from '../../src/preprocessor/ast.js';
import { Unfit, type Source } from './source.js';

const IMPORT = "import { persistHandle } from 'svelte-persist-rune/kit';";

/** The identifier that declares `handle`, if an `export` stands before its declaration. */
function declaredHandle({ declaration }: ES.ExportNamedDeclaration): ES.Identifier | undefined {
	if (declaration?.type === 'FunctionDeclaration')
		return declaration.id.name === 'handle' ? declaration.id : undefined;
	if (declaration?.type !== 'VariableDeclaration') return;
	return declaration.declarations
		.map(({ id }) => id as ES.Identifier)
		.find(({ name }) => name === 'handle');
}

/** Ours comes first, so that the app's own hooks can use persisted state. */
export function addHook(source: Source): void {
	const { code, text, program } = source;
	const finish = (line: string): void => {
		code.trimEnd().append(source.adapt(`\n\n${line}\n`));
	};
	const statement = program.body
		.filter((node) => node.type === 'ExportNamedDeclaration')
		.find(declaredHandle);
	if (!statement) {
		// It may be exported in another way, or under a name that is taken.
		const exportsAll = program.body.some(({ type }) => type === 'ExportAllDeclaration');
		if (exportsAll || source.fresh('handle') !== 'handle') throw new Unfit();
		if (!text.trim())
			return void code.append(
				"export { persistHandle as handle } from 'svelte-persist-rune/kit';\n"
			);
		source.addImport(IMPORT);
		return finish('export const handle = persistHandle;');
	}

	const id = declaredHandle(statement)!;
	const init = source.declarators().find((declarator) => declarator.id === id)?.init;
	const call = init && source.resolve(init);
	const hasSequence = /import \{[^}]*\bsequence\s*[,}][^;]*@sveltejs\/kit\/hooks/.test(text);
	if (
		hasSequence &&
		call?.type === 'CallExpression' &&
		(call.callee as ES.Identifier).name === 'sequence' &&
		call.arguments[0]
	) {
		code.appendLeft(start(call.arguments[0]), 'persistHandle, ');
		return source.addImport(IMPORT);
	}

	// The app's hook gets another name, which only works if nothing else goes by the old one.
	const declaration = statement.declaration!;
	const isAlone =
		declaration.type !== 'VariableDeclaration' || declaration.declarations.length === 1;
	const rest = (text.slice(0, start(id)) + text.slice(end(id))).replace(
		/\/\/.*|\/\*[^]*?\*\//g,
		''
	);
	if (!isAlone || /(?<![\w$.])handle(?![\w$])/.test(rest)) throw new Unfit();
	if (!hasSequence && source.fresh('sequence') !== 'sequence') throw new Unfit();
	const name = source.fresh('appHandle');
	code.remove(start(statement), start(declaration));
	code.update(start(id), start(id) + 'handle'.length, name);
	source.addImport(
		hasSequence ? IMPORT : `import { sequence } from '@sveltejs/kit/hooks';\n${IMPORT}`
	);
	finish(`export const handle = sequence(persistHandle, ${name});`);
}
