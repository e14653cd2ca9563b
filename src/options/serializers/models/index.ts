import type { PersistentRunesSerializer } from '../../../runtime/base/options.js';
import { JsonSerializer, parseJson, printJson } from '../../../runtime/core/codec.js';
import type { Step } from '../../../runtime/core/variable.js';
import { extendSerializer } from '../../../runtime/features/extension.js';
import { Converter } from './converter.js';
import { refuseFiles } from './files/references.js';
import { ModelMapping } from './mapping.js';
import { demandData } from './refusals.js';
import type { ModelTypes } from './types.js';
import { ModelVariable, RawModelVariable } from './variables.svelte.js';

/**
 * JSON that also keeps your classes, and what `ModelSerializer` keeps. Instances are merged and updated
 * field by field, as plain objects are.
 *
 * ```js
 * let todos = $persist([], 'todos', ModelSerializerFactory({ Todo }));
 * ```
 *
 * @param types By the name under which each is stored: a class, `{ class, fields?, create? }`, or
 * `{ encode, decode }` as in SvelteKit's `transport` hook.
 */
export function ModelSerializerFactory(types: ModelTypes = {}): PersistentRunesSerializer {
	const mapping = new ModelMapping(new Converter(types));
	const serializer: PersistentRunesSerializer = {
		serialize(value) {
			const data = mapping.toData(value);
			demandData(data);
			const text = printJson(data)!;
			refuseFiles(text);
			return text;
		},
		deserialize: (text) => mapping.toLive(parseJson(text), undefined)
	};

	/** A variable goes beneath the two methods, unless the app has replaced one. */
	const adapt: Step = ({ options }) => {
		if (options.serialize !== serializer.serialize) return;
		return {
			mapping,
			options: { ...options, ...JsonSerializer, ...mapping.wrapOptions(options) },
			Variable: ModelVariable,
			RawVariable: RawModelVariable
		};
	};
	return extendSerializer(serializer, { adapt });
}

/**
 * JSON that also keeps Date, Map, Set, their kinds from `svelte/reactivity`, BigInt, `NaN` and infinities.
 * On IndexedDB it keeps files too.
 */
export const ModelSerializer: PersistentRunesSerializer = /* @__PURE__ */ ModelSerializerFactory();
