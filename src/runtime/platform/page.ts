import { createEmitter, fromWindow, type Emitter } from './emitter.js';

/** The page may be about to go, or is back and may have missed something. */
export type PageEvent = 'leaving' | 'waking';

let closing = false;

/** Whether the page has had its `pagehide`, and may never run another task. */
export const isPageClosing = (): boolean => closing;

function hear({ type, persisted }: PageTransitionEvent): void {
	if (type === 'pagehide') setTimeout(() => (closing = false));
	if (type.startsWith('page')) closing = type === 'pagehide';
	const isBack = type === 'pageshow' ? persisted : type === 'online' || type === 'resume';
	events.emit('', isBack ? 'waking' : 'leaving');
}

const events: Emitter<PageEvent> = /* @__PURE__ */ createEmitter(
	/* @__PURE__ */ fromWindow(['pagehide', 'visibilitychange', 'online', 'resume', 'pageshow'], hear)
);

export const onPage = (listener: (event: PageEvent) => void): (() => void) =>
	events.on('', listener);
