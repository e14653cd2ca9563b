import type MagicString from 'magic-string';
import type { Form } from '../runtime/base/options.js';
import { end, start, suspends, type Node } from './ast.js';
import type { File } from './compile-error.js';
import { isFixedText } from './constants.js';
import { factsOfCall } from './facts.js';
import { hasEmptyObject, isData, isScalar } from './literals.js';
import type { Analysis } from './scope.js';
import type { FieldSite, VariableSite } from './sites.js';
import { printSteps } from './steps.js';
import type { Context } from './unchanged.js';

/** For the inspector: names the place of a call, given its line and column from 0 on. */
export type Placer = (line: number, column: number) => string;

/** One script, or the markup, while it is rewritten. */
export interface Output extends File, Analysis {
	code: MagicString;
	kind: Context['kind'];
	/** The name under which the script imports the runtime. */
	runtime: string;
	/** Gives a name that the file does not use. */
	fresh(): string;
	/** The generated variable or private field that holds a declaration's runtime object. */
	aliases: Map<Node, string>;
	/** The arguments of `$persist.of`, which name a variable and do not read it. */
	handled: Set<Node>;
	place?: Placer;
}

/** Puts text around a node. Later calls go inside earlier ones. */
export function surround({ code }: Output, node: Node, before: string, after: string): void {
	code.appendRight(start(node), before);
	code.prependLeft(end(node), after);
}

/** Turns an expression into a function that gives its value. */
export function defer(output: Output, node: Node): void {
	if (suspends(node)) surround(output, node, `${output.runtime}.constant(`, ')');
	else surround(output, node, '() => (', ')');
}

interface Wiring {
	form: Omit<Form, 'raw'>;
	/** The expression that reads the state. */
	target: string;
	assignable: boolean;
	/** Where to keep the runtime object, if other generated code needs it. */
	alias?: string;
	/** For a public field: its object and its name. */
	owner?: string;
}

/**
 * `$persist(a, b, c)` becomes `$state(runtime.createVariable(() => a, () => b, () => c, …).start())`.
 * It only inserts, and never a line break, so the user's code stays on its lines.
 */
export function rewriteCall(output: Output, site: VariableSite | FieldSite, wiring: Wiring): void {
	const { code, runtime } = output;
	const { form, target, assignable, alias, owner } = wiring;
	const args = site.call.arguments;
	const [initial, key, options] = args;
	const context: Context = { ...output, call: site.call, rune: site.rune };
	const value = `${runtime}_value`;
	const known: Form = { ...form, raw: site.raw || undefined, at: placeOf(output, site.rune) };
	// A file's name must not end the script that it stands in.
	const rest = [JSON.stringify(known).replaceAll('<', '\\u003c'), `() => ${target}`];
	if (assignable) rest.push(`(${value}) => { ${target} = ${value}; }`);
	if (!options) rest.unshift(`${runtime}.${setupFor(initial, site.raw, context)}`);

	const [open, close] = owner
		? [`${runtime}.startField(`, `, ${owner})`]
		: [`(${mentions(output, site)}`, ').start()'];
	code.update(start(site.rune), end(site.rune), '$state');
	code.appendRight(
		start(initial),
		`${open}${alias ? `${alias} = ` : ''}${runtime}.createVariable(`
	);
	code.prependLeft(end(args.at(-1)!), `, ${rest.join(', ')})${close}`);

	defer(output, initial);
	// A key that cannot change needs no effect to watch it.
	if (!isFixedText(key, context)) {
		surround(output, key, `${runtime}.keyed(`, ')');
		defer(output, key);
	}
	if (options) {
		const steps = printSteps(factsOfCall(site.raw, context), site.raw, runtime);
		surround(output, options, `${runtime}.withOptions(`, `, ${steps})`);
		defer(output, options);
	}
}

/**
 * In markup, Svelte holds a declaration back until the names in it are no longer awaited. Some versions
 * do not look into closures for them, so they are named once more, in code that never runs.
 */
function mentions(
	{ kind, source, references }: Output,
	{ call }: VariableSite | FieldSite
): string {
	if (kind !== 'markup' || !/\bawait\b/.test(source)) return '';
	const names = references
		.filter(({ node, scope }) => {
			const declarer = scope.find(node.name)?.node;
			const isInCall = start(node) > start(call) && start(node) < end(call);
			return isInCall && declarer && (end(declarer) < start(call) || start(declarer) > end(call));
		})
		.map(({ node }) => `/* svelte-ignore state_referenced_locally */ ${node.name}`);
	return names.length ? `0 && [${names.join(', ')}], ` : '';
}

function placeOf({ source, place }: Output, node: Node): string | undefined {
	if (!place) return;
	const lines = source.slice(0, start(node)).split('\n');
	return place(lines.length - 1, lines.at(-1)!.length);
}

/** The set-up of a call without options. It lacks the code for what `initial` gives no sign of. */
function setupFor(initial: Node, isRaw: boolean, context: Context): string {
	if (isScalar(initial, context)) return 'scalar';
	if (isRaw) return 'raw';
	if (!isData(initial, context)) return 'deep';
	return hasEmptyObject(initial) ? 'records' : 'literal';
}
