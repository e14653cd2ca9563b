import type { Text, Write } from '../contracts/options.js';

/** A write as its own tab tells of it. Only that tab knows for sure which text it had read. */
export interface Told extends Write {
	id: string;
	at: number;
}

interface Line extends Write {
	/** Missing while only the browser's event has told of it. */
	id?: string;
	at: number;
	/** Whether the browser's event is still to come. */
	awaitsEvent?: boolean;
}

/** How texts become values, and how the edit from `before` to `after` is made to another value. */
export interface Folding {
	valueOf(text: Text): unknown;
	merge(before: unknown, after: unknown, onto: unknown): unknown;
}

/** For how many milliseconds writes are remembered, how many, and how many of their characters. */
export const KEPT_FOR = 3000;
const KEPT_LINES = 200;
const KEPT_LENGTH = 2_000_000;

/**
 * The recent writes to an entry of `localStorage`, by all tabs. If two of them started from the same
 * text, one was written over, and making all their edits in turn gives the value that should be there.
 */
export class WriteLog {
	/** Whether a write has not followed from the one before, or another tab has said so. */
	isContested = false;
	#lines: Line[] = [];
	/** The text of the last write, which is remembered for longer. */
	#latest: { text: Text } | undefined;
	/** What forgotten lines of a contest have led to, and the texts that later lines may start from. */
	#start: { value: unknown; texts: Set<Text> } | undefined;

	get isEmpty(): boolean {
		return !this.#lines.length;
	}

	/** Whether it holds twice what it keeps, and so should not wait for its time to be trimmed. */
	get isOverfull(): boolean {
		const { length } = this.#lines;
		return (
			length > 2 * KEPT_LINES ||
			(length > 8 && length * (this.#latest?.text?.length ?? 0) > 2 * KEPT_LENGTH)
		);
	}

	has(text: Text): boolean {
		return this.#lines.some((line) => line.after === text);
	}

	/** A write of this page, or one that an event tells of. Says whether it is news. */
	add(line: Line): boolean {
		const told = line.id
			? undefined
			: this.#lines.find(({ awaitsEvent, after }) => awaitsEvent && after === line.after);
		if (this.#latest && this.#latest.text !== line.before) this.isContested = true;
		// After an edit and its undoing, the same text is no proof that the other tab has seen them.
		this.isContested ||=
			!line.id && this.#lines.some(({ id, before }) => id && before === line.before);
		this.#latest = { text: line.after };
		if (told) told.awaitsEvent = false;
		// After a removal, nothing that came before it may come back.
		else if (line.after === undefined) this.#clear();
		else this.#lines.push(line);
		return !told;
	}

	/** Some browsers give an event the text that it really replaced, not the one that its tab had read. */
	correct(told: Told): void {
		this.isContested = true;
		const line = this.#lines.find(({ id, after }) => !id && after === told.after);
		if (line) Object.assign(line, told);
		else this.#lines.push({ ...told, awaitsEvent: true });
	}

	/** The value with every edit, if the stored text may lack one, and all that it takes is known. */
	fold(folding: Folding, stored: Text): { value: unknown } | undefined {
		const lines = this.#inOrder();
		// An edit and its undoing lead back to the first text, so a fork can look like one line.
		if (!lines || (!this.#start && isOneLine(lines) && lines.at(-1)!.after === stored)) return;
		return { value: this.#foldLines(lines, folding) };
	}

	/** Forgets what is old, or too much. */
	trim(now: number, folding: Folding): void {
		const lines = this.isContested ? this.#inOrder() : undefined;
		const all = lines ?? this.#lines;
		let length = 0;
		const lastOld = all.findLastIndex(({ at, after = '' }, index) => {
			length += after.length;
			const newer = all.length - 1 - index;
			return at + KEPT_FOR <= now || newer >= (length > KEPT_LENGTH ? 4 : KEPT_LINES);
		});
		if (lastOld === all.length - 1) return this.#clear();
		if (lastOld < 0) return;

		const [old, rest] = [all.slice(0, lastOld + 1), all.slice(lastOld + 1)];
		const isCalm = isOneLine(all.slice(lastOld)) && !rest.some((line) => line.isRepair);
		if (lines && !isCalm) {
			const texts = new Set([old.at(-1)!.after, ...rest.map((line) => line.before)]);
			this.#start = { value: this.#foldLines(old, folding), texts };
		} else if (lines || !this.isContested) {
			this.#start = undefined;
			this.isContested = false;
		} else return this.#clear();
		this.#lines = rest;
	}

	#clear(): void {
		this.#lines = [];
		this.#start = undefined;
		this.isContested = false;
	}

	/** By time, with each line after the one that it has read. `undefined` if one of those is missing. */
	#inOrder(): Line[] | undefined {
		const rest = [...this.#lines].sort((a, b) => a.at - b.at || compare(a.id, b.id));
		const first = rest.find(({ before }) => !this.has(before)) ?? rest[0];
		const known = new Set(this.#start?.texts ?? [first?.before]);
		const ordered: Line[] = [];
		while (rest.length) {
			const next = rest.findIndex(({ before }) => known.has(before));
			if (next < 0) return;
			known.add(rest[next].after);
			ordered.push(...rest.splice(next, 1));
		}
		return ordered;
	}

	#foldLines(lines: Line[], { valueOf, merge }: Folding): unknown {
		const values = new Map<Text, unknown>();
		function read(text: Text): unknown {
			if (!values.has(text)) values.set(text, valueOf(text));
			return values.get(text);
		}
		let value = this.#start ? this.#start.value : read(lines[0].before);
		let hasForked = !!this.#start;
		lines.forEach(({ before, after, isRepair }, at) => {
			// A repair from before any fork that is known here holds edits that no line has.
			if (!isRepair || !hasForked) value = merge(read(before), read(after), value);
			hasForked ||= at > 0 && before !== lines[at - 1].after;
		});
		return value;
	}
}

const isOneLine = (lines: Line[]): boolean =>
	lines.every(({ before }, at) => !at || before === lines[at - 1].after);

const compare = (a = '', b = ''): number => +(a > b) - +(a < b);
