import type * as ES from 'estree';
import MagicString from 'magic-string';
import { end, parse, start, unwrap, type Node } from '../../src/preprocessor/ast.js';

/** A file does not have the shape that an edit needs. */
export class Unfit extends Error {}

/** A script that is edited by inserting text, so that its comments and layout stay. */
export class Source {
	readonly program: ES.Program;
	readonly code: MagicString;
	readonly text: string;
	/** One level of the file's indentation. */
	readonly tab: string;
	readonly #newline: string;

	constructor(text: string, path: string) {
		this.text = text;
		this.code = new MagicString(text);
		this.tab = /^(\t| {2,4})(?=[^\s*])/m.exec(text)?.[1] ?? '\t';
		this.#newline = text.includes('\r\n') ? '\r\n' : '\n';
		try {
			this.program = parse(text, 0, text.length, path.endsWith('ts'));
		} catch {
			throw new Unfit();
		}
	}

	/** Generated code, written with tabs and single quotes, in the manner of the file. */
	adapt(code: string, indent = ''): string {
		const quoted = /from "/.test(this.text) ? code.replaceAll("'", '"') : code;
		const ended = /^import .*['"]\r?$/m.test(this.text) ? quoted.replace(/;$/gm, '') : quoted;
		return ended.replaceAll('\t', this.tab).replaceAll('\n', this.#newline + indent);
	}

	/** A name that the file does not use. */
	fresh(name: string): string {
		return new RegExp(`(?<![\\w$/-])${name}(?![\\w$-])`).test(this.text)
			? this.fresh(`${name}Rune`)
			: name;
	}

	addImport(statement: string): void {
		const last = this.program.body.findLast(({ type }) => type === 'ImportDeclaration');
		if (last) this.code.appendLeft(end(last), this.adapt(`\n${statement}`));
		else this.code.prepend(this.adapt(`${statement}\n${this.text.trim() ? '\n' : ''}`));
	}

	/** The top-level declarators, exported or not. */
	declarators(): ES.VariableDeclarator[] {
		return this.program.body
			.map((node) => (node.type === 'ExportNamedDeclaration' ? node.declaration : node))
			.flatMap((node) => (node?.type === 'VariableDeclaration' ? node.declarations : []));
	}

	/** An expression without its types, or what a top-level name stands for. */
	resolve(expression: Node): Node {
		const node = unwrap(expression);
		if (node.type !== 'Identifier') return node;
		const init = this.declarators().find(
			({ id }) => (id as ES.Identifier).name === node.name
		)?.init;
		return init && start(init) < start(node) ? this.resolve(init) : node;
	}

	defaultExport(): Node {
		const statement = this.program.body.find((node) => node.type === 'ExportDefaultDeclaration');
		if (!statement) throw new Unfit();
		return this.resolve(statement.declaration as Node);
	}

	/** Adds to the end of a list, an object or the arguments of a call. */
	append(list: Node, items: (Node | null)[], item: string): void {
		const last = items.at(-1);
		const lead = last && /\n([ \t]*)$/.exec(this.text.slice(0, start(last)));
		if (lead) this.code.appendLeft(end(last), this.adapt(`,\n${item}`, lead[1]));
		else if (last) this.code.appendLeft(end(last), this.adapt(`, ${item}`));
		else
			this.code.appendLeft(
				end(list) - 1,
				this.adapt(list.type === 'ObjectExpression' ? ` ${item} ` : item)
			);
	}
}

/** The value of a member, unless a later spread may replace it. */
export function memberOf(object: ES.ObjectExpression, name: string): ES.Property | undefined {
	const found = object.properties.findLast(
		(member) =>
			member.type === 'SpreadElement' ||
			(!member.computed &&
				((member.key as ES.Identifier).name ?? (member.key as ES.Literal).value) === name)
	);
	if (found?.type === 'SpreadElement') throw new Unfit();
	return found;
}
