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
	/** The JSON of the id of the nearest object above it, unless the path names that. */
	owner?: string;
	/** For the `set` of an item that has come from other lists: its paths there. */
	origins?: string[][];
	/** Default: that of the write. */
	stamp?: string;
}

export interface Operation extends Instruction {
	/** The version of the value's shape. */
	version: number;
	/** Of two operations that were made without knowledge of each other, the later one has the greater. */
	stamp: string;
	text: string;
	/** Where it applies. That is `path`, unless an item on it has gone to another list. */
	place: string[];
}

const MARKER = '~y1:';
/** Ours are short. Earlier releases let them grow by one character for every six inserts. */
const LONGEST_POSITION = 100_000;

/** Starts the path of a note. No part has that name, so a note has no effect on the value. */
export const NOTE = '!';

export const createStamp = (client: number): string =>
	Date.now().toString(36).padStart(9, '0') + client.toString(36);

/** A stamp below that of every edit, for the parts that a new object or list comes with. */
export const beneathEdits = (stamp: string): string => `!${stamp}`;

export function printOperation(edit: Instruction, version: number, stamp: string): string {
	const { kind, path, position = null, value, owner, origins } = edit;
	const rest = { initial: [null, value], set: [position, value], remove: [], move: [position] };
	const more =
		owner !== undefined || origins ? [position, value ?? null, { owner, origins }] : rest[kind];
	return MARKER + JSON.stringify([kind, version, edit.stamp ?? stamp, path, ...more]);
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

const isPath = (path: unknown): path is string[] =>
	isArray(path) && path.length <= MAX_DEPTH && path.every(isName);

function parseFields(text: string): Operation | undefined {
	const [kind, version, stamp, path, position, value, more] = JSON.parse(text.slice(MARKER.length));
	const isSound =
		Number.isSafeInteger(version) && version >= 0 && typeof stamp === 'string' && isPath(path);
	if (!isSound) return;

	const isRoot = !path.length;
	const operation: Operation = { kind, version, stamp, path, text, place: path };
	if (typeof more?.owner === 'string') operation.owner = more.owner;
	if (more?.origins !== undefined) {
		const isOrigin = (origin: unknown): boolean => isPath(origin) && origin.at(-1) === path.at(-1);
		if (kind !== 'set' || isRoot || !more.origins.every(isOrigin)) return;
		operation.origins = more.origins;
	}
	if (kind === 'remove') return isRoot ? undefined : operation;
	if (!isRoot && !isPosition(position)) return;
	if (!isRoot) operation.position = position;
	if (kind === 'move') return isRoot ? undefined : operation;
	operation.value = value;
	if ((kind === 'set' || (isRoot && kind === 'initial')) && isData(value, path.length + 1))
		return operation;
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
