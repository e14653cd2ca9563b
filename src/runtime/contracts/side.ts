import { BROWSER } from 'esm-env';

/**
 * Whether the bundler builds this code for a browser. Export conditions alone do not tell, since a
 * server build for workers has the `browser` condition too. Vite knows, and says so in `SSR`.
 */
export const IN_BROWSER: boolean =
	BROWSER && !(import.meta as { env?: { SSR?: boolean } }).env?.SSR;
