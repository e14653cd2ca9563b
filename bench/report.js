import { BY_HAND, HISTORY, OURS } from './build.js';

const KINDS = ['toggle', 'push', 'unshift', 'splice', 'filter', 'spread', 'map'];

/** How many rows a rendered list has, and how many it shows, with 0 for all. */
export const LISTS = [
	[200, 0],
	[5000, 50],
	[5000, 0]
];

/** The sizes of the lists of class instances, and where their text is kept. */
export const INSTANCES = [
	[5000, 'localStorage'],
	[5000, 'memory'],
	[50_000, 'memory']
];

/** How many notes there are, and the bytes of the photo that each has. */
export const PHOTOS = [
	[100, 0],
	[100, 2e6],
	[1000, 0],
	[1000, 2e5]
];

const SMALL = {
	declare: 'declare 500 settings objects',
	counter: '2,000 edits of a counter',
	field: '2,000 edits of a nested field'
};

const show = (value) => (value === undefined ? '–' : `${+value.toPrecision(value < 100 ? 2 : 3)}`);

function table(head, rows) {
	const line = (cells) => `| ${cells.join(' | ')} |`;
	console.log(`\n${[head, head.map(() => '---'), ...rows].map(line).join('\n')}`);
}

function figures(results, columns) {
	const names = Object.keys(columns);
	table(
		['', ...Object.values(columns)],
		Object.entries(results)
			.filter(([, result]) => names.some((name) => name in result))
			.map(([contender, result]) => [contender, ...names.map((name) => show(result[name]))])
	);
}

/** Prints the figures, and each target as a ratio within this run. */
export function report(results, transform) {
	for (const list of LISTS) {
		console.log(`\n${list[0]} rows, ${list[1] || 'all'} shown`);
		const names = ['load', 'heap', ...KINDS, 'first unshift'];
		figures(results, Object.fromEntries(names.map((name) => [`${name} ${list.join(' ')}`, name])));
	}
	figures(results, SMALL);
	figures(results, {
		laterTask: 'longest task after the load',
		edit: 'one edit',
		burst: '20 edits',
		writes: 'their writes',
		rendered: 'rows rendered for a remote edit',
		receive: 'receive from a tab',
		record: 'an edit in a record of 5,000 keys'
	});
	figures(results, {
		'key 500': 'first reads of 30 keys among 500',
		'key 50000': 'among 50,000'
	});
	const sizes = ['100', '10000', '100000', '100 encrypted', '100000 encrypted'];
	const measures = {
		load: 'load',
		edit: 'one edit',
		memory: 'heap (MB)',
		'read edit': 'an edit after reading every row',
		'read memory': 'more heap then (MB)',
		fold: 'longest of 1,000 edits'
	};
	table(
		['IndexedDB', 'rows', ...Object.values(measures)],
		Object.entries(results).flatMap(([contender, result]) =>
			sizes
				.filter((size) => `load ${size}` in result)
				.map((size) => [
					contender,
					size,
					...Object.keys(measures).map((name) => show(result[`${name} ${size}`]))
				])
		)
	);

	const ofPhotos = (name, at, contender = OURS) =>
		results[contender][`photos ${name} ${PHOTOS[at].join(' ')}`];
	table(
		['', 'notes', 'bytes of a photo', 'load', 'an edit of a title', 'adding 2 MB', 'heap (MB)'],
		[OURS, 'dexie'].flatMap((contender) =>
			PHOTOS.map((row, at) => [
				contender,
				...row,
				...['load', 'edit', 'add', 'memory'].map((name) => show(ofPhotos(name, at, contender)))
			])
		)
	);

	const onYjs = {
		load: 'load',
		edit: 'one edit',
		sent: 'it sends (bytes)',
		memory: 'heap (MB)',
		size: 'document (KB)'
	};
	table(
		['', 'rows', ...Object.values(onYjs), 'after twice as many were added and removed (KB)'],
		['yjs', 'yjs by hand'].flatMap((way) =>
			[5000, 50_000].map((size) => [
				way,
				size,
				...Object.keys(onYjs).map((name) => show(results[OURS][`${way} ${name} ${size}`])),
				show(results[OURS][`${way} churn ${size * 2}`])
			])
		)
	);

	table(
		['an edit by two devices in turn', 'after 1,000', 'after 30,000'],
		['yjs', 'yjs by hand'].map((way) => [
			way,
			...[1000, 30_000].map((count) => show(results[OURS][`${way} in turn ${count}`]))
		])
	);

	const ofModels = (name, at, way = 'models') =>
		results[OURS][`${way} ${name} ${INSTANCES[at].join(' ')}`];
	table(
		['', 'instances', 'in', 'load', 'one edit', 'heap (MB)'],
		['models', 'models by hand'].flatMap((way) =>
			INSTANCES.map((row, at) => [
				way,
				...row,
				...['load', 'edit', 'memory'].map((name) => show(ofModels(name, at, way)))
			])
		)
	);

	const { [OURS]: ours, [HISTORY]: history, [BY_HAND]: byHand, dexie } = results;
	const store = results['svelte-persisted-store'];
	const targets = [
		...LISTS.flatMap(([length, shown]) => {
			const ratio = (name) =>
				ours[`${name} ${length} ${shown}`] / byHand[`${name} ${length} ${shown}`];
			const worst = (prefix) => Math.max(...KINDS.map((kind) => ratio(prefix + kind)));
			const label = (what) => `${what} ÷ by hand, with ${shown || 'all'} of ${length} rows shown`;
			return [
				[label('load'), ratio('load'), shown ? 1 : 1.3],
				[label('heap'), ratio('heap'), shown ? 1 : 1.3],
				[label('the worst kind of edit'), worst(''), 1],
				[label('the worst first edit'), worst('first '), 1.3]
			];
		}),
		...Object.entries(SMALL).map(([name, label]) => [
			`${label} ÷ by hand`,
			ours[name] / byHand[name],
			1.3
		]),
		['20 edits ÷ one edit', ours.burst / ours.edit, 2],
		['writes for 20 edits', ours.writes, 1],
		['longest later task (ms)', ours.laterTask, 50],
		['rows rendered for a remote edit', ours.rendered, 1],
		...['load', 'edit', 'memory'].map((name) => [
			`${name} at ten times the size, with a tenth for noise`,
			ours[`${name} 100000`] / ours[`${name} 10000`],
			11
		]),
		['receiving a row ÷ svelte-persisted-store', ours.receive / store.receive, 3],
		[
			'with history ÷ without, for the worst kind',
			Math.max(...[...KINDS, 'receive'].map((kind) => history[kind] / ours[kind])),
			1.5
		],
		...['', ' encrypted'].map((kind) => [
			`an edit in 100,000${kind} rows ÷ in 100`,
			ours[`edit 100000${kind}`] / ours[`edit 100${kind}`],
			2
		]),
		...Object.entries({ edit: 1.2, load: 0.7, memory: 3 }).map(([name, limit]) => [
			`${name} ÷ Dexie, at 10,000 rows`,
			ours[`${name} 10000`] / dexie[`${name} 10000`],
			limit
		]),
		['the first read of a key among 50,000 ÷ among 500', ours['key 50000'] / ours['key 500'], 2],
		...Object.entries({ edit: 0.5, load: 2 }).flatMap(([name, limit]) => [
			[
				`${name} of 5,000 instances ÷ by hand`,
				ofModels(name, 0) / ofModels(name, 0, 'models by hand'),
				limit
			],
			[
				`${name} of ten times as many, with a tenth for noise`,
				ofModels(name, 2) / ofModels(name, 1),
				11
			]
		]),
		...[1, 3].flatMap((at) => [
			[
				`an edit beside ${PHOTOS[at][0]} photos ÷ beside none`,
				ofPhotos('edit', at) / ofPhotos('edit', at - 1),
				1.5
			],
			...['add', 'load'].map((name) => [
				`${name} with ${PHOTOS[at][0]} photos ÷ Dexie`,
				ofPhotos(name, at) / ofPhotos(name, at, 'dexie'),
				1.5
			])
		]),
		['an edit on Yjs ÷ in `localStorage`', ours['yjs edit 5000'] / ours.edit, 1],
		['bytes that it sends', ours['yjs sent 5000'], 500],
		['heap growth over 10,000 mounts (MB)', ours.heapAfter - ours.heapBefore, 0.1],
		["transform ÷ Svelte's compile", transform.ours / transform.svelte, 0.5],
		[
			'the same, for nearly all script',
			transform['ours, script'] / transform['svelte, script'],
			0.5
		]
	];
	table(
		['target', 'measured', 'at most', ''],
		targets.map(([name, value, limit]) => [
			name,
			show(value),
			limit,
			value <= limit ? 'met' : '**missed**'
		])
	);
	console.log(
		`\nTransform in ms: ${Object.entries(transform)
			.map(([name, ms]) => `${name} ${show(ms)}`)
			.join(', ')}`
	);
}
