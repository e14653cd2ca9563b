// The panel's Export and Import.
import { loadFailureOf } from '../addons/load-failure.js';
import { exportValues, importValues } from '../addons/transfer.js';
import { isEnabled } from '../runtime/core/entry.js';
import type { Variable } from '../runtime/core/variable.js';
import { handle } from '../runtime/features/handle.svelte.js';
import { h } from './dom.js';

/** While `enabled` gives false, a value may be neither written down nor stored. */
const allowed = (variables: Variable[]): Variable[] =>
	variables.filter(({ entry }) => isEnabled(entry));

/** A variable that has failed is named, and does not hold up the others. */
export async function exportAll(all: Variable[]): Promise<string> {
	const variables = allowed(all);
	const failed = variables.filter(
		({ entry }) => loadFailureOf(entry) || entry.holder.payload(true) instanceof Error
	);
	const text = await exportValues(variables.filter((each) => !failed.includes(each)).map(handle));
	const href = URL.createObjectURL(new Blob([text], { type: 'application/json' }));
	h('a', { href, download: 'persisted-values.json' }).click();
	setTimeout(() => URL.revokeObjectURL(href), 60_000);
	const left = failed.length ? ` Failed: ${failed.map(({ entry }) => entry.key).join(', ')}.` : '';
	return `Exported ${JSON.parse(text).values.length}, unencrypted.${left}`;
}

export async function importAll(variables: Variable[], file: File): Promise<string> {
	try {
		const { imported, skipped } = await importValues(
			allowed(variables).map(handle),
			await file.text()
		);
		const left = skipped.length ? ` Not on this page, or disabled: ${skipped.join(', ')}.` : '';
		return `Imported ${imported.length}.${left}`;
	} catch (cause) {
		const [reason] = (cause as Error).message.split('\n');
		throw Error(`Nothing was imported from ${file.name}. ${reason}`, { cause });
	}
}
