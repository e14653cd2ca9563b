import { decode, encodeValue, parseCookies } from '../runtime/base/cookie-text.js';
import type { RequestScope } from '../runtime/base/request-scope.js';
import { saveAll, scopes } from './scope.js';

interface SetOptions {
	path?: string;
	domain?: string;
	maxAge?: number;
	expires?: Date;
	encode?(value: string): string;
}

interface GetOptions {
	decode?(value: string): string;
}

/** The part of SvelteKit's `cookies` that is used. */
export interface KitCookies {
	get(name: string, options?: GetOptions): string | undefined;
	getAll(options?: GetOptions): { name: string; value: string }[];
	set(name: string, value: string, options?: SetOptions): void;
	serialize(name: string, value: string, options?: SetOptions): string;
}

/** Makes SvelteKit's `cookies` and the request's variables see each other's writes. The last wins. */
export class CookieBridge {
	/** True if SvelteKit may have cookies to send that did not pass through here. */
	missesWrites: boolean;
	/** The last that the app has set through SvelteKit, for each domain, path and name. */
	readonly #writes = new Map<string, Parameters<KitCookies['set']>>();
	readonly #scope: RequestScope;
	/** The methods as SvelteKit made them. */
	readonly #kit: KitCookies;

	/**
	 * SvelteKit hands this very object to loads and actions, so its methods have to be replaced. Its
	 * `delete` calls `set`.
	 */
	constructor(scope: RequestScope, cookies: KitCookies, request: Request) {
		this.#scope = scope;
		this.#kit = { ...cookies };
		cookies.get = (name, options) => this.#get(name, options);
		cookies.getAll = (options) => this.#getAll(options);
		cookies.set = (name, value, options) => this.#set(name, value, options);
		this.missesWrites = !cookies.getAll || !this.#hasOnly(request);
	}

	known(): Map<string, string> {
		return cookiesOf(this.#kit);
	}

	/** The `Set-Cookie` values for what the app has set through SvelteKit. */
	headers(): string[] {
		return [...this.#writes.values()].map((write) => this.#kit.serialize(...write));
	}

	/** SvelteKit answers a redirect that a later hook throws itself, with the cookies that it knows. */
	handOver(): void {
		for (const header of [...this.#scope.changes.values()].flat()) {
			const [[name, value], ...rest] = header.split('; ').map((part) => part.split(/=(.*)/s));
			const attributes: Record<string, string | undefined> = Object.fromEntries(rest);
			const options = {
				path: attributes.Path!,
				domain: attributes.Domain,
				expires: attributes.Expires ? new Date(attributes.Expires) : undefined,
				maxAge: attributes['Max-Age'] ? Number(attributes['Max-Age']) : undefined,
				sameSite: attributes.SameSite?.toLowerCase(),
				secure: 'Secure' in attributes,
				partitioned: 'Partitioned' in attributes,
				httpOnly: false,
				encode: String
			};
			this.#kit.set(name, value, options);
		}
	}

	/** True if no earlier hook has set a cookie. */
	#hasOnly(request: Request): boolean {
		const sent = parseCookies(request.headers.get('cookie') ?? '');
		const seen = this.#kit.getAll({ decode: String });
		return (
			seen.length === sent.size && seen.every(({ name, value }) => sent.get(name)?.[0] === value)
		);
	}

	#get(name: string, options?: GetOptions): string | undefined {
		const { users, changes, cookies } = this.#scope;
		this.#inScope(() => users.get(name)?.forEach((user) => user.save()));
		if (!changes.has(name)) return this.#kit.get(name, options);
		const value = cookies.get(name)?.[0];
		return value && (options?.decode ?? decode)(value);
	}

	#getAll(options?: GetOptions): { name: string; value: string }[] {
		const { changes, cookies } = this.#scope;
		this.#inScope(() => saveAll(this.#scope));
		const ours = [...changes.keys()].filter((name) => cookies.has(name));
		return [
			...this.#kit.getAll(options).filter(({ name }) => !changes.has(name)),
			...ours.map((name) => ({ name, value: this.#get(name, options)! }))
		];
	}

	#set(name: string, value: string, given?: SetOptions): void {
		this.#kit.set(name, value, given);
		const options = { ...given };
		this.#writes.set(`${[options.domain, options.path ?? '/', name]}`, [name, value, options]);
		const { cookies, changes, users, request } = this.#scope;
		// A cookie for another path is not the one that this request sees.
		const path = options.path?.startsWith('/') ? options.path.replace(/\/?$/, '/') : '/';
		if (!`${new URL(request.url).pathname}/`.startsWith(path)) return;

		const { maxAge, expires, encode } = options;
		const isRemoval = maxAge === undefined ? !!expires && +expires <= Date.now() : maxAge <= 0;
		if (isRemoval) cookies.delete(name);
		else cookies.set(name, [encode?.(value) ?? encodeValue(String(value))]);
		changes.delete(name);
		this.#inScope(() => users.get(name)?.forEach((user) => user.overrule()));
	}

	/** A hook before ours calls these methods from outside the request's scope. */
	#inScope(task: () => void): void {
		scopes.run(this.#scope, task);
	}
}

/** The cookies as SvelteKit would send them on. A deleted one is empty there, or absent. */
export function cookiesOf(kit?: KitCookies): Map<string, string> {
	const all = kit?.getAll?.() ?? [];
	return new Map(all.filter(({ value }) => value).map(({ name, value }) => [name, value]));
}
