// With `persist({ inspector: true })`, the dev server adds an import of this to each file with the rune.
import { IN_BROWSER } from '../runtime/base/environment.js';
import type { Entry } from '../runtime/core/entry.js';
import { entriesAt } from '../runtime/core/page.js';
import { inspection, type Variable } from '../runtime/core/variable.js';
import { Panel } from './panel.js';
import { Watchlist } from './watchlist.js';

if (IN_BROWSER && globalThis.document && !inspection.__sveltePersistRuneInspector) {
	const watchlist = new Watchlist();
	inspection.__sveltePersistRuneInspector = (variable) => watchlist.add(variable);
	// A library or a store may have declared a variable already.
	for (const { holder } of entriesAt<Entry>(null)) {
		if ('declaration' in holder) watchlist.add(holder as unknown as Variable);
	}
	// Outside the body, it is out of the way of hydration.
	document.documentElement.append(new Panel(watchlist).host);
}
