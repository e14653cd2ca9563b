import type * as ES from 'estree';
import { end, start, type Node } from './ast.js';
import { parseMarkup } from './component.js';
import { surround, type Output } from './output.js';
import { analyse, type Analysis, type Binding } from './scope.js';

/** What has to be done to the reads and writes of a variable. */
export interface Uses {
	binding: Binding;
	alias: string;
	/** They go through the runtime, which on a server gives the request's value. */
	perRequest: boolean;
	/** The app never assigns the variable and we do, which would change what Svelte warns of. */
	onlyWeAssign: boolean;
	/** The reads that have to go through the alias, for Svelte to warn of a stale value. */
	assignedThrough: Node[];
}

/** Whether an assignment to a member of what `read` gives is used as a value, as in `(a.b ??= []).push()`. */
export function isAssignedThrough({ parents }: Analysis, read: Node): boolean {
	let member = read;
	for (let up = parents.get(read)!; up.type === 'MemberExpression' && up.object === member;) {
		member = up;
		up = parents.get(up)!;
	}
	const assignment = parents.get(member)!;
	if (member === read || assignment.type !== 'AssignmentExpression') return false;
	let user = parents.get(assignment)!;
	if (user.type === 'SequenceExpression') user = parents.get(user)!;
	return assignment.left === member && user.type !== 'ExpressionStatement';
}

/** Those reads in the markup's functions. It finds none if the markup may declare or assign the name. */
export function assignedThroughInMarkup(output: Output, name: string): Node[] {
	const clue = new RegExp(`\\(\\s*${name.replaceAll('$', '\\$')}\\s*[.[][^()]*[^=!<>]=[^=>]`);
	const fragment = !output.source.includes(`let:${name}`) && parseMarkup(output, clue);
	if (!fragment) return [];
	const markup = analyse(fragment);
	const uses = markup.references.filter(
		({ node, scope }) => node.name === name && !scope.find(name)
	);
	const onlyReads = uses.every(({ node }) =>
		/^(MemberExpression|CallExpression|ExpressionTag)$/.test(markup.parents.get(node)!.type)
	);
	const found = uses.filter(
		({ node, scope }) => scope.home !== markup.top && isAssignedThrough(markup, node)
	);
	return onlyReads ? found.map(({ node }) => node) : [];
}

/** Puts text around a read. In `{ name }` the name has to be written out first. */
function surroundRead(output: Output, read: ES.Identifier, before: string, after: string): void {
	const parent = output.parents.get(read)!;
	const label = parent.type === 'Property' && parent.shorthand ? `${read.name}: ` : '';
	surround(output, read, label + before, after);
}

/** A parenthesis at the start of a statement could continue the line before. */
function startsStatement({ parents }: Output, read: Node): boolean {
	let outer = read;
	while (!outer.type.endsWith('Statement') && start(parents.get(outer)!) === start(read)) {
		outer = parents.get(outer)!;
	}
	return outer.type.endsWith('Statement');
}

/** It runs after all calls are rewritten, so that its text goes inside theirs. */
export function rewriteUses(
	output: Output,
	{ binding, alias, perRequest, onlyWeAssign, assignedThrough }: Uses
): void {
	const { code, runtime } = output;
	for (const write of perRequest ? binding.writes : []) {
		surround(output, write, `${runtime}.written(${runtime}.writing(${alias}), `, ')');
	}

	// Svelte warns of a stale value only if the name at the root is not reassigned state.
	for (const read of assignedThrough) code.update(start(read), end(read), `${alias}.value`);

	for (const read of binding.reads) {
		if (output.handled.has(read) || assignedThrough.includes(read)) continue;
		// In parentheses, the comment cannot attach to a neighbour.
		const excused = onlyWeAssign && binding.captures.includes(read);
		const [open, close] = excused
			? ['(/* svelte-ignore state_referenced_locally */ ', ')']
			: ['', ''];
		if (perRequest) surroundRead(output, read, `${runtime}.read(${alias}, ${open}`, `${close})`);
		else if (excused)
			surroundRead(output, read, (startsStatement(output, read) ? 'void 0, ' : '') + open, close);
	}
}
