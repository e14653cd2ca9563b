const MESSAGES = {
	persist_missing_key:
		"`$persist` needs an initial value and a key. Write `$persist(initial, 'key')`.",
	persist_invalid_arguments:
		'`$persist` takes at most three arguments. Write `$persist(initial, key, options)`.',
	persist_invalid_spread:
		'`$persist` cannot take spread arguments. Write each one out: `$persist(initial, key, options)`.',
	persist_invalid_placement:
		"`$persist(…)` can only initialise a variable or a class field, or be a field's first assignment at the top level of a constructor. Write `let value = $persist(…)` and use `value` here.",
	persist_missing_call:
		"`$persist` is a rune and must be called. Write `$persist(initial, 'key')`.",
	persist_unknown_member:
		'`$persist` has no such member. Use `$persist(…)`, `$persist.raw(…)` or `$persist.of(…)`.',
	persist_destructuring:
		'`$persist(…)` cannot be destructured, because one key holds one value. Write `let value = $persist(…)` and read its properties.',
	persist_invalid_field:
		'`$persist(…)` cannot initialise a static or computed field. Use an instance field with a fixed name, or a variable in the module.',
	persist_invalid_of:
		'`$persist.of` takes one variable or field that was declared with `$persist`. Write `$persist.of(value)` or `$persist.of(model.field)`.',
	persist_syntax_error:
		'This script could not be parsed. Correct it, or put the preprocessor for its language before `persist()`.'
};

export type Code = keyof typeof MESSAGES;

export interface File {
	source: string;
	filename: string;
}

/** Misuse of the rune. It has the members that Vite, Svelte and svelte-check read for a location. */
export class CompileError extends Error {
	override name = 'PersistCompileError';
	code: Code;
	/** The message without the place. */
	reason: string;
	filename: string;
	/** Tools print it beneath the message. */
	frame: string;
	start: { line: number; column: number; character: number };
	end: CompileError['start'];
	loc: { file: string; line: number; column: number };

	constructor(code: Code, { source, filename }: File, position: number, detail?: string) {
		const before = source.slice(0, position).split('\n');
		const line = before.length;
		const lead = before[line - 1];
		const first = Math.max(1, line - 2);
		const width = String(line + 1).length;
		const rows = source
			.split(/\r?\n/)
			.slice(first - 1, line + 1)
			.map((text, index) => `${String(first + index).padStart(width)} | ${text}`);
		rows.splice(line - first + 1, 0, `${' '.repeat(width)} | ${lead.replace(/[^\t]/g, ' ')}^`);
		const frame = rows.join('\n');
		const text = detail ? `${detail}. ${MESSAGES[code]}` : MESSAGES[code];

		super(`${filename}:${line}:${lead.length + 1} ${text} (${code}, see docs/errors.md)`);
		this.reason = `${text} (${code}, see docs/errors.md)`;
		this.code = code;
		this.filename = filename;
		this.frame = frame;
		this.start = this.end = { line, column: lead.length, character: position };
		this.loc = { file: filename, line, column: lead.length };
	}
}
