// Two rules on the imports of `src/`. The published ones for circles skip type imports.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const SOURCE = resolve(import.meta.dirname, '../src');

/** Each layer imports only those before it. So the core knows of no feature. */
const RUNTIME = [
	'base',
	'value',
	'core',
	'tracking',
	'features',
	'server',
	'development',
	'setups',
	'create-variable',
	'released',
	'index'
];
const upTo = (last) =>
	RUNTIME.slice(0, RUNTIME.indexOf(last) + 1).map((layer) => `runtime/${layer}`);

/** What each part of `src/` may import, besides itself. */
const ALLOWED = {
	...Object.fromEntries(RUNTIME.map((layer) => [`runtime/${layer}`, upTo(layer)])),
	preprocessor: upTo('base'),
	server: upTo('base'),
	options: upTo('features'),
	url: upTo('features'),
	yjs: upTo('features'),
	addons: [...upTo('index'), 'options'],
	index: [...upTo('base'), 'addons'],
	inspector: [...upTo('features'), 'addons']
};

const nameOf = (file) => relative(SOURCE, file).replaceAll('\\', '/');
const partOf = (file) => /^(runtime\/)?[^/.]*/.exec(nameOf(file))[0];
const target = (file, specifier) =>
	specifier.startsWith('.') ? resolve(dirname(file), specifier.replace(/\.js$/, '.ts')) : undefined;

function importsOf(file) {
	if (!existsSync(file)) return [];
	const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'));
	return importedFiles.flatMap(({ fileName }) => target(file, fileName) ?? []);
}

function chainOfImports(from, to, seen = new Set()) {
	if (from === to) return [to];
	if (seen.has(from)) return;
	seen.add(from);
	for (const next of importsOf(from)) {
		const rest = chainOfImports(next, to, seen);
		if (rest) return [from, ...rest];
	}
}

/** `complain` gets the importing and the imported file, and gives a message if that is wrong. */
const rule = (complain) => ({
	meta: { type: 'problem', schema: [] },
	create(context) {
		function visit({ source }) {
			const imported = typeof source?.value === 'string' && target(context.filename, source.value);
			const message = imported && complain(context.filename, imported);
			if (message) context.report({ node: source, message });
		}
		return {
			'ImportDeclaration, ImportExpression, TSImportType': visit,
			'ExportNamedDeclaration, ExportAllDeclaration': visit
		};
	}
});

export default {
	rules: {
		layers: rule((file, imported) => {
			const [own, other] = [partOf(file), partOf(imported)];
			if (own === other || ALLOWED[own]?.includes(other)) return;
			return `${own} may not import ${other}. See docs/architecture.md.`;
		}),
		'no-circle': rule((file, imported) => {
			const chain = chainOfImports(imported, file);
			return chain && `A circle of imports: ${[file, ...chain].map(nameOf).join(' → ')}`;
		})
	}
};
