// All values as one file.
import { seal, textOf } from '../runtime/core/codec.js';
import type { Variable } from '../runtime/core/variable.js';
import { h } from './dom.js';
import { setText } from './edits.js';
import { storageOf } from './facts.js';

interface Item {
	key: string;
	storage: string;
	/** As it would be stored without wrappers. */
	text: string;
}

/** With its prefix, since two variables can have one key. */
const keyOf = ({ entry }: Variable): string => entry.location.address;

export function exportAll(variables: Variable[]): string {
	const items = new Map<string, Item>();
	const failed: string[] = [];
	for (const variable of variables) {
		const { holder, options } = variable.entry;
		const [key, storage] = [keyOf(variable), storageOf(variable)];
		try {
			const payload = textOf(holder.payload(true));
			if (payload === undefined) continue;
			const text = seal({ payload, version: options.version ?? 0, changedAt: 0 });
			items.set(JSON.stringify([key, storage]), { key, storage, text });
		} catch {
			failed.push(key);
		}
	}
	const file = new Blob([JSON.stringify({ values: [...items.values()] }, null, '\t')], {
		type: 'application/json'
	});
	const href = URL.createObjectURL(file);
	h('a', { href, download: 'persisted-values.json' }).click();
	setTimeout(() => URL.revokeObjectURL(href), 60_000);
	return `Exported ${items.size}, unencrypted.${failed.length ? ` Cannot be serialized: ${failed.join(', ')}.` : ''}`;
}

export async function importAll(variables: Variable[], file: File): Promise<string> {
	const items = await file
		.text()
		.then((text) => JSON.parse(text)?.values as Item[])
		.catch(() => undefined);
	if (!Array.isArray(items) || !items.every((item) => typeof item?.text === 'string')) {
		throw Error(`${file.name} is not a file that this panel has exported.`);
	}
	const skipped: string[] = [];
	for (const { key, storage, text } of items) {
		const variable = variables.find((each) => keyOf(each) === key && storageOf(each) === storage);
		try {
			if (!variable) throw Error('no such variable on this page');
			setText(variable, text);
		} catch (error) {
			skipped.push(`${key} (${(error as Error).message.split('\n')[0]})`);
		}
	}
	return `Imported ${items.length - skipped.length}.${skipped.length ? ` Skipped: ${skipped.join(', ')}.` : ''}`;
}
