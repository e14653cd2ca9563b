// What a class shows of its state.

/** The transform lists a class's public `$derived` fields here. At run time they look like `$state`. */
const DERIVED = '$derived';

export interface ClassShape {
	/** Its accessor pairs, which is what Svelte makes of `$state` fields. */
	accessors: string[];
	derived: string[];
	/** The name of a private field that none of its accessor pairs shows. */
	hidden?: string;
}

const ARROW = /(async\s*)?(\([^()]*\)|[\w$]+)\s*=>/;
/** Calls whose innermost gets a function without parameters. A build may leave comments there. */
const COMPILED_DERIVED = /([\w$.]+\(\s*|\/\*.*?\*\/\s*)+\(\)\s*=>/;

/** It reads source text, and so finds nothing where a build has compiled private fields away. */
function findHidden(source: string, getters: string): string | undefined {
	const namesIn = (text: string): string[] => text.match(/\bthis\.#[\w$]+/g) ?? [];
	const shown = namesIn(getters);
	return namesIn(source)
		.filter((use) => !shown.includes(use))
		.map((use) => use.slice('this.'.length))
		.find((name) => {
			const escaped = name.replaceAll('$', '\\$');
			const asFunction = `${escaped}\\s*(\\(|=\\s*(${ARROW.source}|${COMPILED_DERIVED.source}))`;
			return !RegExp(`static\\s*${escaped}(?![\\w$])|${asFunction}`).test(source);
		});
}

export function shapeOf(prototype: object | null): ClassShape {
	if (!prototype || prototype === Object.prototype) return { accessors: [], derived: [] };
	const inherited = shapeOf(Object.getPrototypeOf(prototype));
	const isInherited = (name: string): boolean => !Object.hasOwn(prototype, name);
	const Class = prototype.constructor;
	const derived: string[] = Object.getOwnPropertyDescriptor(Class, DERIVED)?.value ?? [];
	const pairs = Object.entries(Object.getOwnPropertyDescriptors(prototype)).filter(
		([, { get, set }]) => get && set
	);
	const accessors = pairs.map(([name]) => name).filter((name) => !derived.includes(name));
	return {
		accessors: [...inherited.accessors.filter(isInherited), ...accessors],
		derived: [...inherited.derived.filter(isInherited), ...derived],
		hidden: inherited.hidden ?? findHidden(`${Class}`, `${pairs.map(([, { get }]) => get)}`)
	};
}
