import { fields as persistedFields } from '../../../runtime/core/variable.js';
import { made } from '../../../runtime/tracking/live.js';
import { same } from '../../../runtime/value/compare.js';
import { isContainer, isObject, own, type Container } from '../../../runtime/value/shape.js';
import { shapeOf, type ClassShape } from './class-shape.js';
import { isState, toState, temporarily } from './state.svelte.js';
import type { Convert, StoredType, Updater } from './stored-type.js';
import { fieldOfKey, keyOfField, keysOf, TAG } from './tags.js';
import type { ClassOptions } from './types.js';
import { markUndefined } from './whole-types.js';

/** For each instance, the stored fields that its class does not take. Other code may still want them. */
const foreignFields = new WeakMap<object, Container>();

function keepForeign(instance: object, key: string, data: unknown): void {
	foreignFields.set(instance, { ...foreignFields.get(instance), [key]: data });
}

/** What converts whole values. */
export interface WholeValues {
	toData: Convert;
	create: Convert;
	/** Counts the instances whose data is not the one that they were made from, as with a new field. */
	reshaped: number;
}

/** A class that the app has listed. */
export class ClassType implements StoredType<Container> {
	readonly name: string;
	readonly #options: ClassOptions;
	readonly #shape: ClassShape;
	readonly #whole: WholeValues;
	/** What the constructor gave the first instance that was made here, by field. */
	#defaults?: Map<string, unknown>;
	#isOnTrial = false;

	constructor(name: string, options: ClassOptions, whole: WholeValues) {
		this.name = name;
		this.#options = options;
		this.#shape = shapeOf(options.class.prototype);
		this.#whole = whole;
	}

	get derived(): string[] {
		return this.#shape.derived;
	}

	toData(instance: Container, toData: Convert): Container {
		this.#refuseHiddenState(instance);
		if (!this.#defaults && !this.#isOnTrial) this.#tryOut(instance);
		const data: Container = { [TAG]: this.name };
		for (const name of this.#namesOf(instance)) {
			const part = instance[name];
			if (part !== undefined && typeof part !== 'function') data[keyOfField(name)] = toData(part);
		}
		// A field that the data lacks would get its default.
		this.#defaults?.forEach((_, name) => {
			const key = keyOfField(name);
			if (data[key] === undefined && instance[name] === undefined)
				data[key] = markUndefined(undefined);
		});
		const foreign = foreignFields.get(instance);
		return foreign ? { ...data, ...foreign, ...data } : data;
	}

	create(data: Container, create: Convert): Container {
		const keys = keysOf(data);
		const stored = this.#options.create && this.#createFields(data, create);
		const instance = this.#construct(stored);
		for (const key of keys) {
			const name = fieldOfKey(key);
			if (!this.#takes(instance, name)) {
				keepForeign(instance, key, data[key]);
				continue;
			}
			try {
				const part = stored && name in stored ? stored[name] : create(data[key]);
				// `create` has put in what cannot be assigned.
				if (!put(instance, name, part) && !stored) throw Error(`${name} cannot be assigned`);
			} catch (error) {
				// A field that the class has lost may hold a class that the app has lost.
				if (name in instance) throw error;
				keepForeign(instance, key, data[key]);
			}
		}
		if (!this.#isInOrder(instance, keys)) this.#whole.reshaped++;
		return instance;
	}

	/** True if the instance has just the fields of these keys, in their order. */
	#isInOrder(instance: Container, keys: string[]): boolean {
		let at = 0;
		for (const name of this.#namesOf(instance)) {
			if (name === keys[at]) at++;
			else if (this.#defaults!.has(name)) return false;
		}
		return at === keys.length;
	}

	update(live: Container, from: Container, to: Container, updater: Updater): unknown {
		for (const key of keysOf(from, to)) {
			const name = fieldOfKey(key);
			const [old, next] = [own(from, key), own(to, key)];
			if (this.staysWithout(key, next) || updater.satisfies(old, next)) continue;
			if (!this.#takes(live, name)) {
				keepForeign(live, key, next);
				continue;
			}
			if (!updater.mayAlter) return;
			const current = live[name];
			this.#claim(live, name);
			const part = updater.update(current, old, next);
			if (!put(live, name, part)) return;
		}
		return live;
	}

	/** Data that lacks a field with a default is from code that does not know that field. */
	staysWithout(key: string, data: unknown): boolean {
		return data === undefined && !!this.#defaults?.has(fieldOfKey(key));
	}

	/** True for a field that stored data may set. That is never a method, a `$derived` or a prototype. */
	#takes(instance: Container, name: string): boolean {
		const { fields } = this.#options;
		if (persistedFields.get(instance)?.has(name) || this.#shape.derived.includes(name))
			return false;
		if (fields) return fields.includes(name);
		if (this.#shape.accessors.includes(name)) return true;
		return Object.hasOwn(instance, name)
			? typeof instance[name] !== 'function'
			: !(name in instance);
	}

	#namesOf(instance: Container): readonly string[] {
		const { accessors, derived } = this.#shape;
		const names = this.#options.fields ?? Object.keys(instance).concat(accessors);
		const apart = persistedFields.get(instance);
		if (!apart && !derived.length) return names;
		return names.filter((name) => !apart?.has(name) && !derived.includes(name));
	}

	#createFields(data: Container, create: Convert): Container {
		const stored: Container = {};
		for (const key of keysOf(data)) {
			try {
				stored[fieldOfKey(key)] = create(data[key]);
			} catch {
				// It fails again if the class turns out to have that field.
			}
		}
		return stored;
	}

	#construct(stored?: Container): Container {
		const { class: Class, create } = this.#options;
		const instance = (create ? create(stored) : new (Class as new () => object)()) as Container;
		if (!(instance instanceof Class)) throw Error(`\`create\` gave no ${this.name}`);
		this.#defaults ??= new Map(
			this.#namesOf(instance)
				.map((name): [string, unknown] => [name, instance[name]])
				.filter(([, part]) => part !== undefined && typeof part !== 'function')
		);
		return instance;
	}

	/** A new object in a field that is no state would go unnoticed, so the constructor's own is ours to change. */
	#claim(instance: Container, name: string): void {
		const part = instance[name];
		const isShared = part === this.#defaults?.get(name);
		if (isObject(part) && Object.hasOwn(instance, name) && !isShared && !made.has(part)) {
			made.set(part, { owner: instance });
		}
	}

	#refuseHiddenState(instance: object): void {
		const { fields, create } = this.#options;
		const hidden = this.#shape.hidden;
		if (hidden && !fields) this.#refuse(`has the private field ${hidden}`, 'fields: […]');
		if (!create && persistedFields.has(instance)) {
			this.#refuse('has a $persist field, whose key its constructor decides', CREATE);
		}
	}

	/** Makes one instance again before any is stored, so that what is confirmed can be loaded. */
	#tryOut(instance: Container): void {
		const { toData, create } = this.#whole;
		const kind = Object.prototype.toString.call(instance).slice(8, -1);
		if (kind !== 'Object' && !this.#options.fields) {
			throw Error(`${this.name} extends ${kind}. Write { ${this.name}: { encode, decode } }.`);
		}
		this.#isOnTrial = true;
		try {
			const data = this.toData(instance, toData);
			const again = temporarily(() => this.toData(this.create(data, create), toData));
			const lost = keysOf(data).find((key) => !same(data[key], again[key]));
			if (lost) throw Error(`${lost} does not come back`);
		} catch (error) {
			this.#defaults = undefined;
			this.#refuse(`cannot be made again (${(error as Error)?.message})`, CREATE);
		} finally {
			this.#isOnTrial = false;
		}
	}

	#refuse(reason: string, member: string): never {
		const { name } = this;
		throw Error(`${name} ${reason}. Write { ${name}: { class: ${name}, ${member} } }.`);
	}
}

const CREATE = 'create: (stored) => …';

/** Assigns a field, and says whether it could. Deep state gets a proxy that can be changed in place later. */
function put(instance: Container, name: string, part: unknown): boolean {
	const current = instance[name];
	if (Object.is(current, part)) return true;
	if (!Reflect.set(instance, name, part)) return false;
	const isDeep =
		isContainer(part) && !isState(part) && (instance[name] !== part || isState(current));
	if (isDeep) instance[name] = toState(part, instance);
	return true;
}
