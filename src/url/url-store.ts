import { IN_BROWSER } from '../runtime/base/environment.js';
import { PersistError, report } from '../runtime/base/errors.js';
import { run, type Job } from '../runtime/base/job.js';
import type { Storage, Text } from '../runtime/base/options.js';
import { currentRequest } from '../runtime/base/request-scope.js';
import type { Location } from '../runtime/base/storage.js';
import type { Decoded, Payload } from '../runtime/core/codec.js';
import { waiting, type Entry, type Outcome } from '../runtime/core/entry.js';
import type { Occasion, Store, StoreContext } from '../runtime/core/store.js';
import type { AddressBar } from './address-bar.js';
import { createLinkFormat, type LinkFormat } from './link-format.js';
import { openMemory, remember } from './memory.js';
import { readQuery, writeQuery } from './query.js';

export interface UrlOptions {
	/** With `'push'`, each change is a step for Back. Default: `'replace'`. */
	history?: 'replace' | 'push';
	/** With `false`, a change is a navigation, which runs `load` again. Default: `true`. */
	shallow?: boolean;
	/** Keeps edits too, and gives the value when the address has none of the variable's parameters. */
	remember?: Storage;
}

/** The address of the page, or of the current request. */
export const currentUrl = ({ router }: AddressBar): URL =>
	new URL(
		IN_BROWSER ? location.href : (currentRequest()?.url ?? router.renderedUrl?.() ?? 'about:blank')
	);

/** A hash router keeps its page in a hash that starts with a slash. */
const pageOf = ({ pathname, hash }: URL): string => pathname + /^#\/[^?#]*|/.exec(hash)![0];

/** Starts the text of a value that is remembered, and not in the address yet. */
const REMEMBERED = '&';

/** For `buildUrl` and `parseUrl`. */
export const urlStores = new WeakMap<Location, UrlStore>();

/** Keeps a value in the address. To the entry, its text is the variable's part of the query. */
export class UrlStore implements Store {
	readonly location: Location;
	readonly isBatched = true;
	readonly otherStores?: Store[];
	readonly #context: StoreContext;
	readonly bar: AddressBar;
	readonly options: UrlOptions;
	readonly memory?: Entry;
	/** Where the variable's value belongs: the page, and its parameters there. */
	#seen?: { page: string; text: Text };
	/**
	 * The page of its declaration, or of its last edit. A component sees the next page's address before it
	 * is unmounted, and must write nothing there afterwards.
	 */
	#home?: string;
	#remembered: Text;
	#made?: { initial: unknown; format: LinkFormat };

	constructor(location: Location, context: StoreContext, bar: AddressBar, options: UrlOptions) {
		this.location = location;
		urlStores.set(location, this);
		this.#context = context;
		this.bar = bar;
		this.options = options;
		this.memory = options.remember && openMemory(options.remember, context);
		this.otherStores = this.memory && [this.memory.store];
	}

	/** `initial` is evaluated anew when the variable starts over. */
	get format(): LinkFormat {
		const { initial } = this.#context;
		if (!this.#made || this.#made.initial !== initial) {
			this.#made = { initial, format: createLinkFormat(this.location.address, this.#context) };
		}
		return this.#made.format;
	}

	read(): unknown {
		return run(this.#read());
	}

	*update(change: (text: Text) => Text, { isReset }: Occasion): Job {
		// An edit on a server lasts for its request.
		if (!IN_BROWSER) return;
		const context = this.#context;
		let seen = this.#seen;
		let remembering: Outcome;
		if (context.isListening && context.isEdited()) this.#home = seen?.page;
		yield this.bar.update((draft) => {
			const page = pageOf(draft.url);
			if (this.#hasMovedOn() || (!context.isListening && page !== this.#home)) {
				this.#dropEdit();
				if (context.isListening) context.request('read');
				return;
			}
			const { owns } = this.format;
			const isEdited = context.isEdited();
			const held = readQuery(draft.url, owns) ?? this.#remembered;
			const text = change(held);
			if (text !== held) {
				writeQuery(draft.url, owns, text);
				seen = { page, text };
				draft.pushes ||= (isEdited || isReset) && this.options.history === 'push';
				draft.loads ||= this.options.shallow === false;
			}
			// This comes before the address changes, since other declarations of the key then look there.
			if (this.memory && (isEdited || isReset)) {
				remembering = remember(this.memory, isEdited ? context.holder.payload() : undefined);
			}
		});
		this.#seen = seen;
		this.#remembered = undefined;
		const error: unknown = yield remembering;
		if (error) throw error;
	}

	decode(text: string): Decoded {
		const value = this.#reporting((onMisfit) => this.format.parse(text, onMisfit));
		return { value, due: text[0] === REMEMBERED ? 'store' : undefined };
	}

	encode(payload: Payload): Text {
		function refuse(reason: string): never {
			throw Error(reason);
		}
		if (this.location.wrap) refuse('an address is neither encrypted nor compressed');
		this.#context.settings.mapping?.files.refuse(payload);
		return this.format.print(payload, refuse);
	}

	/** The link is the user's own copy. */
	*backUp(): Job {}

	/** `initial` is what an address without parameters means, so it is never written. */
	takesInitial(): boolean {
		return false;
	}

	inspect(): Text {
		return this.#seen?.text;
	}

	*#read(): Job<Text> {
		// A router that tells late has rendered the new page by now, and that may have made a fresh edit.
		const mayBeFresh = this.bar.router.isKit && !waiting.has(this.#context as Entry);
		if (!mayBeFresh && this.#hasMovedOn()) this.#dropEdit();
		const url = currentUrl(this.bar);
		const text = readQuery(url, this.format.owns);
		const left = this.#seen;
		this.#seen = { page: pageOf(url), text };
		this.#home ??= this.#seen.page;
		const memory = this.memory;
		this.#remembered = undefined;
		if (text || !memory) return text;

		// Back undoes the edit that has put the parameters there.
		const isUndone = url.href === this.bar.revisited && left?.text && left.page === this.#seen.page;
		yield isUndone ? remember(memory, undefined) : memory.request('read');
		const payload = memory.holder.payload();
		if (payload === undefined) return;
		const query = this.#reporting((onMisfit) => this.format.print(payload, onMisfit, true));
		this.#remembered = query && REMEMBERED + query;
		return this.#remembered;
	}

	/** True if the user has gone to another page, or to other parameters, since the last read. */
	#hasMovedOn(): boolean {
		const seen = this.#seen;
		const url = currentUrl(this.bar);
		if (!seen || pageOf(url) !== seen.page) return !!seen;
		return url.href !== this.bar.written && readQuery(url, this.format.owns) !== seen.text;
	}

	/** An unsaved edit was meant for the address that has gone. The next read replaces it. */
	#dropEdit(): void {
		const context = this.#context;
		if (!context.isEdited()) return;
		const base = context.holder.payload();
		context.forget(base);
		if (this.memory && !(base instanceof Error)) remember(this.memory, base);
	}

	/** Runs a task, and reports its misfits as one error. */
	#reporting<T>(task: (onMisfit: (reason: string) => void) => T): T {
		const { key, options } = this.#context;
		const reasons: string[] = [];
		const result = task((reason) => void reasons.push(reason));
		if (reasons.length)
			report(new PersistError('invalid', key, reasons.join(', ')), options.onError);
		return result;
	}
}
