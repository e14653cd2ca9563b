/** Calls `notify` at each step of history, and after each change that a script makes to it. */
export function watchHistory(notify: () => void, mend = (url?: string | URL | null) => url): void {
	addEventListener('popstate', notify);
	// Not every browser has an event for these, and they are how a router navigates.
	for (const name of ['pushState', 'replaceState'] as const) {
		const method = history[name];
		history[name] = (state, title, url) => {
			method.call(history, state, title, mend(url));
			notify();
		};
	}
}

/** The state stays, so a router takes a new step for the same one, and does nothing when Back leaves it. */
export const writeHistory = ({ url, pushes }: { url: URL; pushes?: boolean }): void =>
	history[pushes ? 'pushState' : 'replaceState'](history.state, '', url);
