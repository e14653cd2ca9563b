import type { Job } from '../../../runtime/base/job.js';
import type { Backups } from '../../../runtime/base/storage.js';
import { IN_BROWSER } from '../../../runtime/base/environment.js';
import { backupKeys, besideEntry } from '../../../runtime/base/backups.js';
import { COOKIE_LIMIT, encodeName } from '../../../runtime/base/cookie-text.js';
import { BrowserLocalStorage, RESERVED, reservedKeys } from '../web.js';
import { attributesOf, toHeader } from './attributes.js';
import { currentScope, jar } from './jar.js';

const PREFIX = 'cookie:';

/** No request has this path, so the cookie never travels. */
const ASIDE = { path: '/.svelte-persist-rune', maxAge: 30 * 86_400 };

function setAside(key: string, value: string | undefined): void {
	// That prefix allows no path of ours.
	const name = key.replace(/^__Host-/i, '_$&');
	const header = toHeader(name, value, attributesOf(name, ASIDE));
	if (IN_BROWSER) document.cookie = header;
	else currentScope().changes.set(`${name};aside`, [header]);
}

/** Keeps the cookie as it was sent, since encoding it again could triple it. The name is longer, though. */
function keepInCookies(name: string): void {
	const [value] = jar.all().get(name)!;
	const [first, second] = backupKeys(name);
	const room = COOKIE_LIMIT - encodeName(`_${first}`).length;
	setAside(first, value.slice(0, room));
	if (value.length > room) setAside(second, value.slice(room));
}

/** Backups beside a cookie would fill the header of every request. They go to `localStorage`. */
export const cookieBackups: Backups = {
	*keep(_, name, text): Job {
		if (!IN_BROWSER) return keepInCookies(name);
		try {
			yield* besideEntry.keep(BrowserLocalStorage, RESERVED + PREFIX + name, text);
		} catch {
			keepInCookies(name);
		}
	},

	places(storage, name) {
		// The first release kept them beside the cookie.
		const beside = besideEntry.places(storage, name);
		if (!namesWithBackups().includes(name)) return beside;
		return [...beside, ...besideEntry.places(BrowserLocalStorage, RESERVED + PREFIX + name)];
	},

	*drop(storage, name): Job {
		yield* besideEntry.drop(storage, name);
		if (!IN_BROWSER) return;
		for (const key of backupKeys(name)) setAside(key, undefined);
		if (namesWithBackups().includes(name)) {
			yield* besideEntry.drop(BrowserLocalStorage, RESERVED + PREFIX + name);
		}
	}
};

export const namesWithBackups = (): string[] =>
	IN_BROWSER ? reservedKeys(PREFIX).map((key) => key.replace(/\.backup-\d$/, '')) : [];
