import { DEV } from 'esm-env';
import { refuseReplacement, warnOnce } from '../base/errors.js';
import { createScope, currentRequest, type RequestScope } from '../base/request-scope.js';
import { capture } from '../core/codec.js';
import { register, type Declaration, type Reading, type Variable } from '../core/variable.js';
import { extensionBeneath } from '../features/extension.js';
import { refillReactive } from '../value/instances.js';
import { areAlike, isAccessor, isArray, isObject, type Container } from '../value/shape.js';
import { forward } from './forward.js';
import { watchUse, withoutRequest } from './outside-request.js';
import { isPerRequest, RequestEntry, type Cell } from './request-entry.js';

type ServerDeclaration = Declaration<string | { read(): string }>;

/** How the app's code reaches the value, which decides whose value that can be. */
type Reach =
	/** Through the runtime, on each use: a field, or a constant object behind a proxy. */
	| 'each-request'
	/** Through the runtime, but only the request that made the call has a cookie for it. */
	| 'own-request'
	/** As a plain variable, which all who reach it share. */
	| 'direct';

/**
 * One `$persist` call on a server. It has one state for each request, and only cookies are read and
 * written. The state hangs on the request, never on the variable, so it cannot reach another visitor.
 */
export class ServerVariable implements Variable {
	readonly declaration: ServerDeclaration;
	#reach: Reach = 'each-request';
	/** The state outside any request, or the only one of a variable that is reached directly. */
	#sole: RequestEntry | undefined;
	/** The request that made the call. */
	readonly #declaredIn = new WeakSet<RequestScope>();
	/** For an object behind a proxy: the prototype that each request's value must have. */
	#prototype: unknown;

	constructor(declaration: ServerDeclaration) {
		this.declaration = declaration;
	}

	get entry(): RequestEntry {
		const scope = this.#reach === 'direct' ? undefined : currentRequest();
		if (!scope) return (this.#sole ??= withoutRequest(() => this.#createState(this.#readKey())));

		const key = this.#readKey();
		const states = scope.states.get(this) ?? new Map<string, unknown>();
		scope.states.set(this, states);
		if (!states.has(key)) {
			const isStranger = this.#reach === 'own-request' && !this.#declaredIn.has(scope);
			if (DEV && isStranger) this.#hint(key);
			states.set(key, this.#createState(key, isStranger ? undefined : scope));
		}
		const state = states.get(key) as RequestEntry;
		state.refresh();
		return state;
	}

	get value(): unknown {
		return this.#use().value;
	}

	set value(value: unknown) {
		this.#use().value = value;
	}

	start(): unknown {
		const { form } = this.declaration;
		const scope = currentRequest();
		let value: unknown;
		if (form.owner === 'object') {
			// The value is made here, as `$state` would, but the field is given none to keep.
			void this.entry;
		} else if (form.owner === 'component') {
			value = this.#becomeDirect((!scope && this.#readRenderedPage()) || this.entry);
		} else {
			const shared = withoutRequest(() => this.entry);
			value = shared.cell.value;
			if (form.stable && isObject(value)) {
				this.#prototype = Object.getPrototypeOf(value);
				value = forward(value, () => this.value as object);
			} else if (form.owner === 'call') {
				this.#reach = 'own-request';
				if (scope) this.#declaredIn.add(scope);
			} else {
				if (DEV) this.#hint(shared.key);
				this.#becomeDirect(shared);
			}
		}
		register(this, value);
		return value;
	}

	read(): Reading {
		const { codec, mapping } = this.declaration.setup;
		const value = mapping ? mapping.toData(this.value) : this.value;
		return { value, payload: capture(codec, value) };
	}

	assign(value: unknown): void {
		const { mapping } = this.declaration.setup;
		this.value = mapping ? mapping.toLive(value, this.entry.initial) : value;
	}

	/** The first release's code for a private field calls these two. */
	get(): unknown {
		return this.value;
	}

	set(value: unknown): void {
		this.value = value;
	}

	/** Before an assignment to a function's variable: puts the request's value into it. */
	lend(): void {
		if (this.#reach === 'own-request') this.declaration.set!(this.value);
	}

	/** After it: takes the value back, so that the variable holds nothing of any visitor. */
	collect(): void {
		if (this.#reach !== 'own-request') return;
		this.value = this.declaration.get();
		this.declaration.set!(undefined);
	}

	/** What a read of a function's variable gives, in place of `held`. */
	resolve(held: unknown): unknown {
		return this.#reach === 'own-request' ? this.value : held;
	}

	#use(): Cell {
		const { entry } = this;
		if (DEV && this.#reach !== 'direct') watchUse(entry, this.declaration.setup);
		return entry.cell;
	}

	/** Without the hook, a component's variable can still have the address. No other visitor sees it. */
	#readRenderedPage(): RequestEntry | undefined {
		const key = this.#readKey();
		if (!extensionBeneath(this.declaration.setup.options, key).knowsRenderedPage) return;
		const state = this.#createState(key, createScope(new Request('http://localhost')));
		state.refresh();
		return state;
	}

	#readKey(): string {
		const { key } = this.declaration;
		return typeof key === 'string' ? key : key.read();
	}

	#createState(key: string, scope?: RequestScope): RequestEntry {
		const prototype = (): unknown => this.#prototype;
		let held: unknown;
		const cell: Cell = {
			get value() {
				return held;
			},
			set value(value) {
				const fits =
					!prototype() || (isObject(value) && Object.getPrototypeOf(value) === prototype());
				if (!fits) throw refuseReplacement(key);
				held = value;
			}
		};
		const { initial } = this.declaration;
		return new RequestEntry(
			key,
			this.declaration.setup,
			initial,
			cell,
			scope && isPerRequest(this.declaration.setup, key) ? scope : undefined
		);
	}

	/** Svelte compiles the state to a plain variable, and from now on that is where the value is. */
	#becomeDirect(state: RequestEntry): unknown {
		const { get, set } = this.declaration;
		const { value } = state.cell;
		this.#reach = 'direct';
		this.#sole = state;
		state.cell = {
			get value() {
				return get();
			},
			set value(next) {
				if (set) set(next);
				else overwrite(get(), next);
			}
		};
		return value;
	}

	#hint(key: string): void {
		if (!isPerRequest(this.declaration.setup, key)) return;
		warnOnce(
			`"${key}" is a variable that can outlive a request, so the server renders its initial value. ` +
				'Make it a class field or a `const` object to read the cookie or the address. See docs/sveltekit.md.'
		);
	}
}

/** Gives a constant's object the contents of another. */
function overwrite(live: unknown, next: unknown): void {
	if (!isObject(live) || !isObject(next)) return;
	if (!areAlike(live, next)) return void refillReactive(live, next);
	const [object, source] = [live, next] as Container[];
	const dataKeys = (of: Container): string[] =>
		Object.keys(of).filter((key) => !isAccessor(object, key));
	for (const key of dataKeys(object)) delete object[key];
	for (const key of dataKeys(source)) object[key] = source[key];
	if (isArray(next)) object.length = next.length;
}
