// With `persist({ inspector: true })`, the dev server adds an import of this to each file with the rune.
import { IN_BROWSER } from '../runtime/contracts/side.js';
import { membersAt } from '../runtime/sync/members.js';
import { inspection } from '../runtime/variable/inspection.js';
import type { Variable } from '../runtime/variable/variable.js';
import { Panel } from './panel.js';
import { Watchlist } from './watchlist.js';

if (IN_BROWSER && globalThis.document && !inspection.__sveltePersistRuneInspect) {
	const watchlist = new Watchlist();
	inspection.__sveltePersistRuneInspect = (variable) => watchlist.add(variable);
	// A library or a store may have declared a variable already.
	for (const { entry } of membersAt()) {
		if ('observe' in entry.local) watchlist.add(entry.local as unknown as Variable);
	}
	// Outside the body, it is out of the way of hydration.
	document.documentElement.append(new Panel(watchlist).host);
}
