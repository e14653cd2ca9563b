// Warnings of mistakes in an app's code. Each is given once for a key.
import { untrack } from 'svelte';
import { warnOnce } from '../base/errors.js';
import { capture, dataOf } from '../core/codec.js';
import { siblingsOf, type Entry } from '../core/entry.js';
import { later } from '../core/lifetime.svelte.js';
import { observe, type Variable } from '../core/variable.js';
import { areAlike, isArray, isContainer, isRecord, own, type Container } from '../value/shape.js';
import { findOptionMistakes } from './option-mistakes.js';

const warn = ({ key }: Entry, message: string, topic = message): void =>
	warnOnce(`"${key}": ${message}`, `${topic} in ${key}`);

const kindOf = (value: unknown): string =>
	isArray(value) ? 'a list' : typeof value === 'object' ? 'an object' : `a ${typeof value}`;

/** The first place where a stored value lacks the shape of `initial`. `null` may stand for anything. */
function findMisfit(
	stored: unknown,
	initial: unknown,
	expectsFields: boolean,
	path = ''
): string | undefined {
	if (!isContainer(initial) || stored === null) return;
	if (!areAlike(stored, initial)) {
		const place = path ? `\`${path}\`` : 'The stored value';
		return `${place} is ${kindOf(stored)}, and \`initial\` has ${kindOf(initial)} there. Check stored values with \`schema\`.`;
	}
	for (const key of isRecord(initial) ? Object.keys(initial) : []) {
		const inner = path ? `${path}.${key}` : key;
		const part = own(stored, key);
		if (part === undefined && expectsFields && initial[key] !== undefined) {
			return (
				`The stored value lacks \`${inner}\`, which \`initial\` has. Add \`{ mergeDefaults: true }\` to ` +
				'fill it in, or `{ mergeDefaults: false }` if it may be absent.'
			);
		}
		const misfit = part !== undefined && findMisfit(part, initial[key], expectsFields, inner);
		if (misfit) return misfit;
	}
}

function checkShape(entry: Entry): void {
	const { received, codec, options, initial } = entry;
	if (!received?.hasValue || options.schema || !isContainer(initial)) return;
	try {
		// Both as text gives them, so what is never stored is in neither.
		const expected = dataOf(codec, capture(codec, initial)) as Container;
		const stored = dataOf(codec, received.base);
		const misfit = findMisfit(stored, expected, options.mergeDefaults === undefined);
		if (misfit) warn(entry, misfit, 'shape');
	} catch {
		// A value that cannot be serialized is an error, which the write reports.
	}
}

const pathsOf = ({ options: { pick, omit = [] } }: Entry): string =>
	JSON.stringify([pick && [...pick].sort(), [...omit].sort()]);

function checkSiblings(entry: Entry): void {
	const differs = (other: Entry): boolean =>
		!!other.isListening && pathsOf(other) !== pathsOf(entry);
	if (!siblingsOf(entry).some(differs)) return;
	warn(
		entry,
		'Two variables have this key and a different `pick` or `omit`, so each erases the fields that only ' +
			'the other stores. Give each a key of its own, or both the same paths.'
	);
}

const EARLY_ASSIGNMENT =
	'It was assigned its initial value before the storage had loaded. That is no change, so the stored value ' +
	'has come back. Await `$persist.of(variable).loaded` first, or call `$persist.of(variable).reset()`.';

/** To be called before a browser's variable starts. */
export function watchForMistakes(variable: Variable): void {
	const { start } = variable;
	/** The value that the load will replace, and whether the app has put an equal one in its place. */
	let placeholder: unknown;
	let isReassigned = false;
	let declared: Entry | undefined;
	let loaded: Entry | undefined;

	/** Each check runs once for each key that the variable has. */
	function check(): void {
		const { entry } = variable;
		if (declared !== entry) {
			for (const mistake of findOptionMistakes(entry.options)) warn(entry, mistake);
			declared = entry;
			checkSiblings(entry);
		}
		if (loaded !== entry && entry.isReady) {
			loaded = entry;
			checkShape(entry);
		}
	}

	variable.start = () => {
		placeholder = start.call(variable);
		later(check);
		return placeholder;
	};
	observe(variable, (event) =>
		untrack(() => {
			const { entry } = variable;
			if (event === 'status') check();
			else if (event === 'start') placeholder = variable.value;
			else if (event === 'edit') {
				isReassigned =
					!!entry.known.isUnread && !Object.is(variable.value, placeholder) && !entry.isEdited();
			} else if (isReassigned && entry.isEdited()) warn(entry, EARLY_ASSIGNMENT);
		})
	);
}
