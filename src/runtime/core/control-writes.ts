// A bound control writes to its variable as it mounts: if it is bound to nothing, or if the browser has
// changed the server's value, as it does with '#FF8800' in a colour input. Those writes are not the user's.
import {
	areAlike,
	isContainer,
	isObject,
	isRecord,
	own,
	shallowCopy,
	type Container
} from '../value/shape.js';

type Control = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

/** True if the control gives `value` when it is shown `initial`. */
function turnsInto(control: Control, initial: unknown, value: unknown): boolean {
	if (control === document.activeElement) return false;
	if (control instanceof HTMLSelectElement) {
		return initial === undefined && control.value === `${value}`;
	}
	if (control.type === 'checkbox') return initial == null && value === false;
	const text = `${value ?? ''}`;
	if (control.value !== text || control.type === 'file') return false;
	const twin = control.cloneNode() as typeof control;
	twin.value = `${initial ?? ''}`;
	return twin.value === text && text !== `${initial ?? ''}`;
}

/**
 * `base`, with the parts of `value` that a control has made of `initial`.
 *
 * @param onFound Gets the path of each.
 */
export function withControlWrites(
	initial: unknown,
	base: unknown,
	value: unknown,
	onFound?: (path: string) => void,
	path = ''
): unknown {
	if (Object.is(value, base) || Object.is(value, initial)) return base;
	if (isContainer(value) && areAlike(initial, value) && areAlike(base, value)) {
		const result = shallowCopy(base as Container, (part) => part);
		for (const key of Object.keys(isRecord(value) ? value : (initial as Container))) {
			const part = withControlWrites(
				own(initial, key),
				own(base, key),
				own(value, key),
				onFound,
				`${path}.${key}`
			);
			if (part !== undefined) result[key] = part;
		}
		return result;
	}
	if (isObject(value) || isObject(initial)) return base;
	const controls = globalThis.document?.querySelectorAll<Control>('input, textarea, select') ?? [];
	if (![...controls].some((control) => turnsInto(control, initial, value))) return base;
	onFound?.(path);
	return value;
}
