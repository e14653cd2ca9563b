// One item of a key's `Y.Array`. See "Yjs documents" in docs/formats.md.
import { generateKeyBetween } from 'fractional-indexing';
import { PersistError } from '../runtime/base/errors.js';
import { isArray, isObject, isPlainLeaf, MAX_DEPTH } from '../runtime/value/shape.js';

export interface Instruction {
	kind: 'initial' | 'set' | 'remove' | 'move';
	/** The names of the parts that lead from the root to what is meant. */
	path: string[];
	position?: string;
	value?: unknown;
}

export interface Operation extends Instruction {
	/** The version of the value's shape. */
	version: number;
	/** Of two operations that were made without knowledge of each other, the later one has the greater. */
	stamp: string;
	text: string;
}

const MARKER = '~y1:';
const LONGEST_POSITION = 2000;

export const createStamp = (client: number): string =>
	Date.now().toString(36).padStart(9, '0') + client.toString(36);

export function printOperation(edit: Instruction, version: number, stamp: string): string {
	const { kind, path, position = null, value } = edit;
	const rest = { initial: [null, value], set: [position, value], remove: [], move: [position] };
	return MARKER + JSON.stringify([kind, version, stamp, path, ...rest[kind]]);
}

function isData(value: unknown, depth: number): boolean {
	if (!isObject(value)) return value !== undefined && isPlainLeaf(value);
	if (depth > MAX_DEPTH || Object.hasOwn(value, '__proto__')) return false;
	return Object.values(value).every((part) => isData(part, depth + 1));
}

function isPosition(position: unknown): position is string {
	if (typeof position !== 'string' || position.length > LONGEST_POSITION) return false;
	// The library throws for a key that it would not have made.
	return /^[\dA-Za-z]+$/.test(position) && !!generateKeyBetween(position, null);
}

const isName = (name: unknown): boolean => typeof name === 'string' && name !== '.__proto__';

function parseFields(text: string): Operation | undefined {
	const [kind, version, stamp, path, position, value] = JSON.parse(text.slice(MARKER.length));
	const isSound =
		Number.isSafeInteger(version) &&
		version >= 0 &&
		typeof stamp === 'string' &&
		isArray(path) &&
		path.length <= MAX_DEPTH &&
		path.every(isName);
	if (!isSound) return;

	const isRoot = !path.length;
	const operation = { kind, version, stamp, path, text };
	if (kind === 'remove') return isRoot ? undefined : operation;
	if (kind === 'move')
		return !isRoot && isPosition(position) ? { ...operation, position } : undefined;
	if (!isData(value, path.length + 1)) return;
	if (isRoot) return kind === 'initial' || kind === 'set' ? { ...operation, value } : undefined;
	if (kind === 'set' && isPosition(position)) return { ...operation, position, value };
}

/** Another device may have put anything there. */
export function parseOperation(item: unknown): Operation | PersistError {
	try {
		const format = typeof item === 'string' && /^~y\d+:/.exec(item)?.[0];
		if (format && format !== MARKER) return new PersistError('newer_version', '', 'a later format');
		const operation = format && parseFields(item);
		if (operation) return operation;
	} catch {
		// It is no JSON list, or its position is none.
	}
	return new PersistError('unreadable', '', 'the document has a malformed item under this key');
}
