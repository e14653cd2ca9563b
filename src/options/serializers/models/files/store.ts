// Teaches the store of IndexedDB to keep files. It extends the class that it is given, so that only an app
// with IndexedDB has that code.
import { backupKeys } from '../../../../runtime/base/backups.js';
import type { Job } from '../../../../runtime/base/job.js';
import type { Text } from '../../../../runtime/base/options.js';
import type { Location } from '../../../../runtime/base/storage.js';
import {
	dataOf,
	seal,
	type Codec,
	type Envelope,
	type Payload
} from '../../../../runtime/core/codec.js';
import type { StoreContext } from '../../../../runtime/core/store.js';
import type { ClosingStore } from '../../../storages/indexed-db/closing-store.js';
import { resultOf } from '../../../storages/indexed-db/connection.js';
import type { Database } from '../../../storages/indexed-db/database.js';
import type { Held, Update, Wants } from '../../../storages/indexed-db/records.js';
import { demandData } from '../refusals.js';
import type { Convert } from '../stored-type.js';
import { describe, pack, unpack } from './bytes.js';
import { FileRecords, storesBytes } from './file-records.js';
import { ANY_ID, fileOf, idsIn, idsOf, mayHaveFiles, refuseFiles, setId } from './references.js';
import { withoutFiles } from './without.js';

/** By entry, the secrets of its stores. With `from` or a switch, one opens the files that another has stored. */
const secrets = new WeakMap<StoreContext, Set<string | undefined>>();

/** A value that other code has stored as an object. */
interface Foreign {
	text: string;
	/** The text with a description in place of each id, since each read gives new objects. */
	shape: string;
	files: (object | undefined)[];
}

export const withFiles = (Base: typeof ClosingStore, toData: Convert): typeof ClosingStore =>
	class extends Base {
		readonly #records: FileRecords;
		/** What the entry held when its records were last known. They change only with that. */
		#listedFor: unknown = null;
		/** False for as long as no text that it has written may refer to a file. */
		#hasFiles = false;
		#foreign?: Foreign;

		constructor(location: Location, context: StoreContext, codec: Codec, database: Database) {
			super(location, context, { ...codec, encode: codec.encodeWithFiles }, database);
			if (!secrets.has(context)) secrets.set(context, new Set());
			this.#records = new FileRecords(location.address, location.secret, secrets.get(context)!);
		}

		override readFiles = async (entries: IDBObjectStore, stored: unknown): Promise<void> => {
			if (stored !== this.#listedFor) await this.#records.read(entries);
			this.#listedFor = stored;
		};

		override print = (value: unknown): string => {
			const data = toData(value);
			demandData(data);
			const text = JSON.stringify(data);
			const shape = text.replace(ANY_ID, (id) => {
				const file = fileOf(id) as Blob | undefined;
				return file ? describe(file) + file.size : id;
			});
			if (shape === this.#foreign?.shape) return this.#foreign.text;
			const files = idsIn(data).map(fileOf);
			this.#foreign = { text, shape, files };
			idsIn(data).forEach((id, at) => {
				const file = files[at];
				// It has to outlive its record, which a move deletes.
				if (!(file instanceof Blob && storesBytes())) return;
				this.#records.wait(pack(file).then((bytes) => setId((files[at] = unpack(bytes)), id)));
			});
			return text;
		};

		override async read(): Promise<Text> {
			const text = await super.read();
			await this.#records.settle();
			return text;
		}

		override encode(payload: Payload, time: number): Text {
			if (this.location.secret) refuseFiles(payload, 'cannot be encrypted', true);
			return super.encode(payload, time);
		}

		/** The text may come from an old place, which is emptied next. */
		override *backUp(text: string): Job {
			yield* super.backUp(text);
			const ids = this.#bare(text).match(ANY_ID)?.filter(fileOf) ?? [];
			if (!ids.length) return;
			yield* this.transact(this, (held) => {
				const write = this.#records.plan(ids);
				return { text: held.text, writeFiles: (entries) => write(entries, () => true) };
			});
		}

		protected override wrap(text: string, part?: string): string {
			this.#hasFiles ||= mayHaveFiles(text);
			return super.wrap(text, part);
		}

		protected override withoutNewFiles(payload: Payload): Payload {
			const { codec, known } = this.context;
			const stored = new Set(this.#records.ids);
			const isNew = (id: string): boolean => !stored.has(id);
			if (payload instanceof Error || !idsOf(payload).some(isNew)) return payload;
			const before = known.base instanceof Error ? undefined : dataOf(codec, known.base);
			return JSON.stringify(withoutFiles(dataOf(codec, payload), before, isNew));
		}

		protected override updateFor(held: Held, change: (text: Text) => Text): Update {
			let update = super.updateFor(held, change);
			const stored = new Set(this.#records.ids);
			if (update.text === held.text || !(this.#hasFiles || stored.size)) return update;

			const content = update.text === undefined ? undefined : this.contentOf(update.text);
			let value = content?.value;
			// A closed page may have left an edit with a file that it has not stored.
			const isMissing = (id: string): boolean => !stored.has(id) && !fileOf(id);
			if (idsIn(value).some(isMissing)) {
				value = withoutFiles(value, this.#valueOf(held.text), isMissing);
				update = { text: this.#encodeRest({ ...content!, payload: JSON.stringify(value) }) };
			}

			const used = new Set(idsIn(value));
			const write = this.#records.plan(used);
			const writeFiles: Update['writeFiles'] = async (entries, isReset) => {
				const hasUnused = [...stored].some((id) => !used.has(id));
				const backups = hasUnused && !isReset ? await this.#readBackups(entries) : [];
				// A backup that cannot be read may need any file but those that this edit has removed.
				const before = new Set(backups.length ? idsIn(this.#valueOf(held.text)) : []);
				const isInBackup = (id: string): boolean =>
					backups.some((backup) => !before.has(id) || backup.includes(id));
				write(entries, (id) => used.has(id) || isInBackup(id));
			};
			return { ...update, writeFiles };
		}

		/** Repeats a transaction until the files that it reads and writes are ready. */
		protected override *transact(wants: Wants, decide: (held: Held) => Update): Job {
			const records = this.#records;
			let update: Update | undefined;
			try {
				do {
					yield records.settle();
					yield* super.transact(wants, (held) => {
						update = records.isBusy ? undefined : decide(held);
						return records.isBusy ? { text: held.text } : update!;
					});
				} while (records.isBusy);
				this.#listedFor = update!.isReset ? null : update!.text;
			} catch (error) {
				this.#listedFor = null;
				throw error;
			}
		}

		/** The text for what is left of a value. It throws if the schema needs a file that is missing. */
		#encodeRest(envelope: Envelope): Text {
			if (!envelope.payload) return;
			try {
				this.codec.decode(envelope, { initial: this.context.initial, known: {} });
			} catch (cause) {
				throw Error('a page has closed before its file was stored', { cause });
			}
			return this.wrap(seal(envelope));
		}

		async #readBackups(entries: IDBObjectStore): Promise<string[]> {
			const keys = backupKeys(this.location.address);
			const texts = await Promise.all(keys.map((key) => resultOf(entries.get(key))));
			return texts.filter(Boolean).map((text) => this.#bare(text));
		}

		#bare(text: string): string {
			try {
				return this.unwrap(text);
			} catch {
				return `${text}`;
			}
		}

		#valueOf(text: Text): unknown {
			try {
				return this.contentOf(text!).value;
			} catch {
				return undefined;
			}
		}
	};
