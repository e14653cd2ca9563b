import type * as ES from 'estree';
import { end, start, type Node } from './ast.js';
import { surround, type Output } from './output.js';
import type { Binding } from './scope.js';

/** What has to be done to the reads and writes of a variable. */
export interface Uses {
	binding: Binding;
	holder: string;
	/** They go through the runtime, which on a server gives the request's value. */
	perRequest: boolean;
	/** The app never assigns the variable and we do, which would change what Svelte warns of. */
	onlyWeAssign: boolean;
}

/** Whether an assignment to a member of what `read` gives is used as a value, as in `(a.b ??= []).push()`. */
export function isAssignedThrough({ parents }: Output, read: Node): boolean {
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
	{ binding, holder, perRequest, onlyWeAssign }: Uses
): void {
	const { code, runtime } = output;
	for (const write of perRequest ? binding.writes : []) {
		surround(output, write, `${runtime}.written(${runtime}.writing(${holder}), `, ')');
	}

	for (const read of binding.reads) {
		if (output.handled.has(read)) continue;
		if (onlyWeAssign && isAssignedThrough(output, read)) {
			// Svelte warns of a stale value here only if the name at the root is not reassigned state.
			code.update(start(read), end(read), `${holder}.value`);
			continue;
		}
		// In parentheses, the comment cannot attach to a neighbour.
		const excused = onlyWeAssign && binding.captures.includes(read);
		const [open, close] = excused
			? ['(/* svelte-ignore state_referenced_locally */ ', ')']
			: ['', ''];
		if (perRequest) surroundRead(output, read, `${runtime}.read(${holder}, ${open}`, `${close})`);
		else if (excused)
			surroundRead(output, read, (startsStatement(output, read) ? 'void 0, ' : '') + open, close);
	}
}
