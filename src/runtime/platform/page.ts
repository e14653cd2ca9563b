import { createEmitter, fromWindow, type Emitter } from './emitter.js';

/** The page may be about to go, or is back and may have missed something. */
export type PageEvent = 'leaving' | 'waking';

const events: Emitter<PageEvent> = /* @__PURE__ */ createEmitter(
	/* @__PURE__ */ fromWindow<PageTransitionEvent>(
		['pagehide', 'visibilitychange', 'online', 'resume', 'pageshow'],
		({ type, persisted }) => {
			const isBack = type === 'pageshow' ? persisted : type === 'online' || type === 'resume';
			events.emit('', isBack ? 'waking' : 'leaving');
		}
	)
);

export const onPage = (listener: (event: PageEvent) => void): (() => void) =>
	events.on('', listener);
