// Each storage and wrapper with each pair of options, as the text of a call.
const KEY = `'${'0f'.repeat(16)}'`;

/**
 * `keepsRaces`: two writes in one instant are both kept. `isPerTab`: each tab has its own value.
 * `isSilent`: it tells of no change.
 */
export const STORAGES = {
	default: { code: '', keepsRaces: true },
	local: { code: 'o.BrowserLocalStorage', keepsRaces: true },
	session: { code: 'o.BrowserSessionStorage', isPerTab: true },
	cookie: { code: 'o.BrowserCookieStorage' },
	indexedDB: { code: 'o.BrowserIndexedDBStorage', keepsRaces: true },
	memory: { code: 'o.MemoryStorage', isPerTab: true, isLostOnReload: true },
	unstorage: { code: 'o.fromUnstorage(world.unstorage)', isSilent: true },
	chrome: { code: 'o.ChromeStorageFactory(world.area)' },
	own: { code: 'world.storage', isSilent: true },
	switched: { code: 'o.switchStorage(() => o.BrowserLocalStorage)', keepsRaces: true },
	address: { code: 'UrlStorage', isPerTab: true },
	remembered: { code: 'UrlStorageFactory({ remember: o.BrowserSessionStorage })', isPerTab: true },
	yjs: { code: 'fromYjs(world.doc(key))', keepsRaces: true },
	prefix: { code: `o.addPrefixStorage(o.BrowserLocalStorage, 'p.')`, keepsRaces: true },
	compression: { code: 'o.addCompressionStorage(o.BrowserCookieStorage)' },
	encryption: { code: `o.addEncryptionStorage(o.BrowserLocalStorage, ${KEY})`, keepsRaces: true },
	layers: {
		code: `o.addCompressionStorage(o.addEncryptionStorage(o.addPrefixStorage(o.BrowserIndexedDBStorage, 'p.'), ${KEY}))`,
		keepsRaces: true
	}
};

export const OPTIONS = {
	sync: 'sync: false',
	writeInitial: 'writeInitial: false',
	debounce: 'debounce: 60000',
	throttle: 'throttle: 60000',
	ttl: 'ttl: 1e9',
	version: 'version: 1, migrate: { 1: (value) => value }',
	mergeDefaults: 'mergeDefaults: true',
	schema: 'schema: (value) => ({ ...value, at: new Date(value.at) })',
	pick: `pick: ['rows', 'at']`,
	omit: `omit: ['secret']`,
	enabled: 'enabled: () => true',
	from: `from: [{ key: (key) => key + 'v2' }, { key: (key) => key + 'v1' }]`,
	identify: 'identify: (row) => row.id',
	merge: `merge: (base, mine, theirs) => ({
		...mine,
		rows: [...theirs.rows, ...mine.rows.filter((row) => ![...base.rows, ...theirs.rows].some(({ id }) => id === row.id))]
	})`,
	afterMount: 'afterMount: true',
	devalue: '...o.DevalueSerializer',
	models: '...o.ModelSerializerFactory({ Row })'
};

const names = Object.keys(OPTIONS);

export const CALLS = Object.keys(STORAGES).flatMap((storage) =>
	names.flatMap((first, at) =>
		names
			.slice(at + 1)
			.filter((second) => `${first} ${second}` !== 'devalue models')
			.map((second) => ({
				name: `${storage} with ${first} and ${second}`,
				storage,
				options: [first, second]
			}))
	)
);

/** The ways to write a call. The last hides its options, and so gets all steps. */
export const FORMS = ['inline', 'constant', 'opaque'];

function printCall({ storage, options }, form) {
	const { code } = STORAGES[storage];
	const members = [code && `...${code}`, ...options.map((name) => OPTIONS[name]), 'onError'];
	const literal = `{ ${members.filter(Boolean).join(', ')} }`;
	const constants = `const storage = ${code || '{}'};
		const shared = { ${['...storage', ...members.slice(1)].join(', ')} };`;
	const given = { inline: literal, constant: 'shared', opaque: `world.hide(${literal})` }[form];
	return `(key, onError) => {
		${form === 'constant' ? constants : ''}
		const value = $persist({ rows: [], at: '2026-01-01T00:00:00.000Z', secret: '' }, key, ${given});
		const createRow = (id) => ${options.includes('models') ? 'new Row(id)' : `({ id, label: id })`};
		return { value, handle: $persist.of(value), createRow };
	}`;
}

/** The module that exports, for each call and each form in turn, the function that declares it. */
export const printModule = (calls) => `
	import * as o from 'svelte-persist-rune/options';
	import { UrlStorage, UrlStorageFactory } from 'svelte-persist-rune/url';
	import { fromYjs } from 'svelte-persist-rune/yjs';
	import * as world from './world.js';
	class Row {
		id = $state();
		label = $derived(this.id);
		constructor(id) {
			this.id = id;
		}
	}
	export const declarers = [${calls.flatMap((call) => FORMS.map((form) => printCall(call, form)))}];`;
