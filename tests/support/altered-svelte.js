// Changes to Svelte's source that its docs allow. Each takes away something that large values rely on.

const PROXY = 'internal/client/proxy.js';
const RUNTIME = 'internal/client/runtime.js';
const TARGET = 'var target = /** @type {any} */ (value);';

/** By name: the file, a text in it, and what takes the place of that text. */
export const ALTERATIONS = {
	'a proxy copies its target': [
		PROXY,
		TARGET,
		`var target = is_proxied_array
			? value.slice()
			: Object.defineProperties({}, Object.getOwnPropertyDescriptors(value));`
	],
	'a proxy makes all its signals at once': [
		PROXY,
		TARGET,
		`${TARGET}
		for (const key of Object.keys(value)) {
			if (get_descriptor(value, key).writable) sources.set(key, source(proxy(value[key]), stack));
		}`
	],
	'a proxy remembers the keys that its target had': [
		PROXY,
		TARGET,
		`const keys = new Set(Reflect.ownKeys(value));
		var target = new Proxy(value, {
			ownKeys: () => [...keys],
			has: (inner, key) => (keys.has(key) ? key in inner : key in prototype),
			get: (inner, key, receiver) => Reflect.get(keys.has(key) ? inner : prototype, key, receiver),
			getOwnPropertyDescriptor: (inner, key) => (keys.has(key) ? get_descriptor(inner, key) : undefined)
		});`
	],
	'a read asks for the descriptor first': [
		PROXY,
		'var exists = prop in target;',
		'var exists = !!get_descriptor(target, prop) || prop in prototype;'
	],
	'a read takes the entry from its descriptor': [
		PROXY,
		'descriptor ? proxy(target[prop]) : UNINITIALIZED',
		'descriptor ? proxy(descriptor.value) : UNINITIALIZED'
	],
	'a read takes the entry within the running reaction': [
		PROXY,
		'var descriptor = exists ? get_descriptor(target, prop) : undefined;',
		`var descriptor = exists ? get_descriptor(target, prop) : undefined;
		if (descriptor?.writable) target = { [prop]: target[prop] };`
	],
	'a shorter length does not ask the target': [
		PROXY,
		/other_s === undefined && i in target\) \{[^}]*?initial_source\(i \+ '', get_descriptor\(target, i\)\);/,
		"other_s === undefined) { other_s = initial_source(i + '', undefined);"
	],
	'a derived ignores the deriveds that its helpers have made': [
		RUNTIME,
		'current_sources = previous_sources;',
		`current_sources = is_derived(reaction) && current_sources
			? new Set([...(previous_sources ?? []), ...[...current_sources].filter(is_derived)])
			: previous_sources;
		function is_derived(signal) { return (signal.f & DERIVED) !== 0; }`
	]
};

/** A Vite plugin that alters Svelte. The build fails if the text to replace is no longer there. */
export function alterSvelte([file, text, replacement]) {
	let isAltered = false;
	return {
		name: 'alter-svelte',
		transform(code, id) {
			if (!id.endsWith(`/svelte/src/${file}`)) return;
			const altered = code.replace(text, () => replacement);
			isAltered = altered !== code;
			return altered;
		},
		generateBundle() {
			if (!isAltered) this.error(`Svelte's ${file} no longer has: ${text}`);
		}
	};
}
