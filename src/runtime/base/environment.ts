import { BROWSER } from 'esm-env';

/** What Vite adds to `import.meta`. */
export interface BuildMeta {
	env?: { SSR?: boolean };
}

/**
 * Whether the bundler builds this code for a browser. Export conditions alone do not tell, since a
 * server build for workers has the `browser` condition too. Vite knows, and says so in `SSR`.
 */
export const IN_BROWSER: boolean = BROWSER && !(import.meta as BuildMeta).env?.SSR;
