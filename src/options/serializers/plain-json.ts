/**
 * Prepares JSON for a library that copies keys by assignment, or that hides syntax errors: it throws
 * if the text is no JSON, and leaves out `__proto__` keys. `inspect` sees every other field.
 */
export function withoutProto(
	text: string,
	inspect?: (key: string, value: unknown) => void
): string {
	const parsed: unknown = JSON.parse(text, (key, value: unknown) => {
		inspect?.(key, value);
		return key === '__proto__' ? undefined : value;
	});
	return JSON.stringify(parsed);
}
