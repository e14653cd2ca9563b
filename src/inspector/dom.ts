type Child = Node | string | false | undefined;

/** Makes an element. A string becomes a text node, so nothing that is stored can turn into markup. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
	tag: Tag,
	properties: Partial<HTMLElementTagNameMap[Tag]> = {},
	...children: Child[]
): HTMLElementTagNameMap[Tag] {
	const element = Object.assign(document.createElement(tag), properties);
	element.append(...children.filter((child) => child !== false && child !== undefined));
	return element;
}

/** Replaces what an element holds. The control with the focus has it again, if it has an `id`. */
export function fill(element: HTMLElement, ...children: Child[]): void {
	const root = element.getRootNode() as ShadowRoot;
	const focused = element.contains(root.activeElement) ? root.activeElement : undefined;
	element.replaceChildren(...h('div', {}, ...children).childNodes);
	if (focused && !focused.isConnected)
		root.getElementById(focused.id)?.focus({ preventScroll: true });
}

export const cut = (text: string, length: number): string =>
	text.length > length ? `${text.slice(0, length)}…` : text;

export const count = (number: number): string => number.toLocaleString('en');

/** Text of any length, of which the start is shown. */
export function block(text: string): HTMLElement {
	const shown = 20_000;
	const rest =
		text.length > shown &&
		h('p', { className: 'soft' }, `The first ${count(shown)} of ${count(text.length)} characters.`);
	return h('div', {}, h('pre', { tabIndex: 0 }, text.slice(0, shown)), rest);
}

/** Gives the handler of a control, which shows what its task says or throws. */
export type Act = (task: () => unknown) => () => void;
