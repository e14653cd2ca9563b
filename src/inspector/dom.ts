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

/** Replaces what an element holds. */
export function fill(element: HTMLElement, ...children: Child[]): void {
	element.replaceChildren(...h('div', {}, ...children).childNodes);
}

/**
 * As `fill`, but a node of the same kind and `id` is changed in place. So a redraw takes away neither the
 * focus, nor a click that has begun, nor what is being typed.
 */
export function patch(element: Element, ...children: Child[]): void {
	const wanted = [...h('div', {}, ...children).childNodes];
	const kindOf = (node: Node): string => `${node.nodeName}#${(node as Element).id}`;
	wanted.forEach((next, at) => {
		const old = element.childNodes[at];
		if (!old) element.append(next);
		else if (kindOf(old) !== kindOf(next)) old.replaceWith(next);
		else if (old instanceof HTMLElement) patchElement(old, next as HTMLElement);
		else if (old.nodeValue !== next.nodeValue) old.nodeValue = next.nodeValue;
	});
	while (element.childNodes.length > wanted.length) element.lastChild!.remove();
}

export const isBeingTyped = (target: unknown): target is HTMLInputElement =>
	target instanceof HTMLInputElement && target.value !== target.defaultValue;

function patchElement(old: HTMLElement, next: HTMLElement): void {
	const keepsText = isBeingTyped(old) && old.matches(':focus');
	for (const name of old.getAttributeNames())
		if (!next.hasAttribute(name)) old.removeAttribute(name);
	for (const { name, value } of next.attributes) old.setAttribute(name, value);
	old.onclick = next.onclick;
	old.onchange = next.onchange;
	if (!keepsText && isBeingTyped(old)) old.value = old.defaultValue;
	patch(old, ...next.childNodes);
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
export type Act = (task: (event: Event) => unknown) => (event: Event) => void;
