import { PersistError } from '../contracts/errors.js';
import type { Limits, Screened } from '../contracts/location.js';
import type { Options, Serializer, Text } from '../contracts/options.js';
import { check } from '../value/check.js';
import { same } from '../value/compare.js';
import type { Projection } from '../value/projection.js';
import { isObject } from '../value/shape.js';
import type { Snapshot } from '../value/snapshot.js';
import { MARKER, seal, unseal, type Envelope } from './envelope.js';
import { doubtJson, type Doubting } from './foreign-text.js';
import { JsonSerializer } from './json.js';
import { ofFailure, ofSnapshot, ofText, type Revision } from './revision.js';
import type { Upgrade } from './upgrade.js';

/** A step that is absent is one that the declaration cannot need. */
export interface FormatSettings {
	options: Options & Serializer;
	limits?: Limits;
	projection?: Projection;
	upgrade?: Upgrade;
	restore?(value: unknown, initial: unknown): unknown;
}

/** What stored text holds. */
export interface Decoded {
	/** In the current shape. The fields that are never stored are those of `initial`. */
	snapshot: Snapshot;
	/** The time of its last change, or 0 if that is not kept. */
	changedAt: number;
	/** The text has an older version. */
	migrated: boolean;
	/** The text should be written anew: it has an old version, or lacks a time that can be right. */
	outdated: boolean;
	/** The text holds fields that `pick` or `omit` leave out. */
	tooFull: boolean;
	/** Another serializer may have written the text, and meant something else. */
	doubtful: boolean;
}

/** Snapshot ↔ text, for one variable. */
export class Format {
	/** Whether the serializer is the default one. */
	readonly isJson: boolean;
	readonly #settings: FormatSettings;
	/** Only for a variable whose snapshots are immutable. */
	readonly #printJson: ((value: unknown) => string) | undefined;

	constructor(settings: FormatSettings, printJson?: (value: unknown) => string) {
		const { serialize, deserialize } = settings.options;
		this.#settings = settings;
		this.#printJson = printJson;
		this.isJson =
			serialize === JsonSerializer.serialize && deserialize === JsonSerializer.deserialize;
	}

	/** What would be stored of a snapshot. It never throws: the revision holds the failure. */
	capture({ value, plain }: Snapshot): Revision {
		const { options, projection } = this.#settings;
		const print = isObject(value) ? this.#printJson : JsonSerializer.serialize;
		if (plain && print && this.isJson && !projection) return ofSnapshot(value, print);
		try {
			const selected = projection ? projection.select(value) : value;
			const text = value === undefined ? value : options.serialize(check(selected));
			if (value !== undefined && typeof text !== 'string') throw Error('no text');
			return ofText(text, (payload) => this.parse(payload));
		} catch (error) {
			return ofFailure(error);
		}
	}

	/** The text for the storage. It throws if that text would not open again. */
	encode(revision: Revision, changedAt: number): Text {
		const payload = revision.text();
		if (payload === undefined) return;
		const { options, limits } = this.#settings;
		if (limits || !this.isJson) this.parse(payload);
		return seal({ payload, version: options.version ?? 0, changedAt });
	}

	parse(payload: string): unknown {
		const { options, limits } = this.#settings;
		if (limits) (options.deserialize as Screened).screen?.(payload, limits);
		const value: unknown = options.deserialize(payload);
		// Some serializers answer text that is not theirs with nothing.
		if (value === undefined) throw Error('no value');
		limits?.check(value);
		return check(value, true);
	}

	/** Gives `undefined` for a value that has expired, and throws for text that cannot be used. */
	decode(text: string, initial: unknown): Decoded | undefined {
		const envelope = unseal(text);
		return this.accept(envelope, initial, () => this.#parseLeniently(envelope.payload, initial));
	}

	/** Takes a value through all the steps that follow parsing. */
	accept(envelope: Envelope, initial: unknown, parse: () => unknown): Decoded | undefined {
		const { options, projection, upgrade } = this.#settings;
		const { version = 0, ttl, deserialize } = options;
		if (envelope.version > version) throw new PersistError('newer_version', '', envelope.version);
		// A time in the future comes from a wrong clock, and must not keep the value alive.
		const changedAt = ttl ? Math.min(envelope.changedAt, Date.now()) : 0;
		if (ttl && changedAt && changedAt + ttl <= Date.now()) return;

		const parsed = parse();
		const migrated = envelope.version < version;
		const { doubt = doubtJson } = deserialize as Doubting;
		const upgraded = upgrade ? upgrade(parsed, envelope.version, initial) : parsed;
		const value = this.restore(upgraded, initial);
		return {
			snapshot: { value, plain: this.isJson && value === parsed },
			changedAt,
			migrated,
			outdated: migrated || (!!ttl && (!changedAt || changedAt < envelope.changedAt)),
			tooFull: !!projection && !same(projection.select(parsed), parsed),
			doubtful: doubt(envelope.payload, parsed, initial)
		};
	}

	/** Gives a value, from `initial`, what its text leaves out or cannot hold. */
	restore(value: unknown, initial: unknown): unknown {
		const { projection, restore } = this.#settings;
		const whole = projection ? projection.complete(value, initial) : value;
		return restore ? restore(whole, initial) : whole;
	}

	/** Hand-written code stores strings without quotes. So is any text that JSON would not write. */
	#parseLeniently(payload: string, initial: unknown): unknown {
		const readsJson = this.#settings.options.deserialize === JsonSerializer.deserialize;
		const mayBeBare = typeof initial === 'string' && payload[0] !== '"' && !MARKER.test(payload);
		if (!readsJson || !mayBeBare) return this.parse(payload);
		try {
			const value = this.parse(payload);
			return JSON.stringify(value) === payload ? value : payload;
		} catch {
			return payload;
		}
	}
}
