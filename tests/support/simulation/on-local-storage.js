import { blank, load, Tab } from './tab.js';
import { expectAgreement, User } from './user.js';
import { demand } from './world.js';

const { Repair } = await load('runtime/features/repair');

/**
 * `localStorage` as browsers build it: each page has a cache, and its writes travel to the others
 * through one process, within a few milliseconds. So do the tabs' own messages.
 */
class Browser {
	stored;
	writes = 0;
	pages = [];

	constructor(world) {
		this.world = world;
		/** Firefox tells what the writer had. Chromium and WebKit tell what was really replaced. */
		this.tellsWritersText = !world.random(2);
	}

	/** A line on which things arrive late, and in order. */
	#line() {
		const { world } = this;
		let last = 0;
		return (task) => {
			last = Math.max(last, world.now + world.random(8)) + 0.001;
			setTimeout(task, last - world.now);
		};
	}

	#others = (page) => this.pages.filter((each) => each !== page);

	#write(page, after) {
		const had = page.cache;
		page.cache = after;
		page.unconfirmed++;
		this.writes++;
		page.up(() => {
			const before = this.tellsWritersText ? had : this.stored;
			const changes = this.stored !== after;
			this.stored = after;
			page.down(() => page.unconfirmed--);
			for (const other of changes ? this.#others(page) : []) {
				other.down(() => {
					if (!other.unconfirmed) other.cache = after;
					other.notify({ before, after });
				});
			}
		});
	}

	open(options) {
		const [up, down, channel] = [this.#line(), this.#line(), this.#line()];
		const page = { up, down, channel, unconfirmed: 0, cache: this.stored };
		const storage = {
			storageRead: () => page.cache,
			storageWrite: (_, text) => this.#write(page, text),
			storageSubscribe: (_, notify) => void (page.notify = notify)
		};
		const tell = (writes) => {
			for (const other of this.#others(page)) {
				const copies = writes.map((write) => ({ ...write }));
				other.channel(() => other.tab.entry.observer?.onReport(copies));
			}
		};
		this.pages.push(page);
		const repair = (entry) => new Repair(entry, tell);
		return (page.tab = new Tab(this.world.key, { ...storage, ...options }, repair));
	}

	close(tab) {
		tab.entry.onPageEvent(false);
		tab.close();
		this.pages = this.pages.filter((page) => page.tab !== tab);
	}
}

/** Two to four tabs whose writes overlap. */
export async function sameInstant(world, tally) {
	const browser = new Browser(world);
	const users = Array.from(
		{ length: 2 + world.random(3) },
		(_, n) => new User(`${n}`, browser.open())
	);
	// A tab knows only of the writes that were made after it had opened.
	world.pass(1);
	const pauses = world.pick([
		[0, 0, 1, 3],
		[0, 2, 10, 70],
		[0, 0, 40, 600]
	]);
	let edits = 0;
	for (; edits < 24; edits++) {
		world.pick(users).act(world);
		world.pass(world.pick(pauses));
	}
	await world.drain();
	const value = JSON.parse(browser.stored);
	for (const user of users) user.expectIn(value, user.edits);
	expectAgreement(users, value);
	if (browser.writes > edits + users.length) tally.repairs++;
	for (const { tab } of users) tab.close();
}

/** Edits that often lead back to an earlier text, which is what makes two writes look like rivals. */
function toggle({ rows, counts }, choice) {
	const id = 'abc'[choice];
	if (!id) return { rows, counts: { n: 1 - (counts.n ?? 0) } };
	const others = rows.filter((row) => row.id !== id);
	return { rows: others.length < rows.length ? others : [...rows, { id }], counts };
}

/** Tabs that take turns, and reload. Each write has reached all of them before the next is made. */
export async function inTurns(world, tally) {
	const browser = new Browser(world);
	const options = { writeInitial: false };
	const tabs = Array.from({ length: 2 + world.random(2) }, () => browser.open(options));
	const pauses = world.pick([[20], [20, 70, 500], [500, 1300], [20, 1300, 3100]]);
	// A report can come at any time, as from a released tab that has taken turns for an overlap.
	const reports = !world.random(2);
	let alone = blank();
	const EDITS = 24;
	for (let edits = 0; edits < EDITS; edits++) {
		const at = world.random(tabs.length);
		if (!world.random(6)) {
			browser.close(tabs[at]);
			tabs[at] = browser.open(options);
		}
		const choice = world.random(4);
		alone = toggle(alone, choice);
		tabs[at].edit(toggle(tabs[at].value, choice));
		if (reports && !world.random(3)) world.pick(tabs).entry.observer.onReport([]);
		world.pass(world.pick(pauses));
	}
	await world.drain();
	demand(browser.stored === JSON.stringify(alone), 'the value is not what one tab would have');
	demand(browser.writes === EDITS, 'a write was made without an edit');
	expectAgreement(
		tabs.map((tab, name) => ({ tab, name })),
		alone
	);
	tally.turns++;
	for (const tab of tabs) tab.close();
}
