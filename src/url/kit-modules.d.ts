// What is used of SvelteKit, in majors 2 and 3.
declare module '$app/navigation' {
	export function goto(url: URL, options: object): Promise<void>;
}

declare module '$app/state' {
	export const page: { url: URL; state: object; shallow?: unknown };
	export const navigating: { complete: Promise<void> | null; willUnload: boolean | null };
}
