import { load, Tab } from './tab.js';
import { expectAgreement, User } from './user.js';

const { Ledger } = await load('runtime/sync/ledger');

/**
 * Two to four tabs on `localStorage` as browsers build it: each has a cache, and its writes travel to
 * the others through one process, within a few milliseconds. So do the tabs' own messages.
 */
export async function sameInstant(world, tally) {
	/** Firefox tells what the writer had. Chromium and WebKit tell what was really replaced. */
	const tellsWritersText = !world.random(2);
	let stored;
	let writes = 0;

	/** A line on which things arrive late, and in order. */
	function line() {
		let last = 0;
		return (task) => {
			last = Math.max(last, world.now + world.random(8)) + 0.001;
			setTimeout(task, last - world.now);
		};
	}
	const pages = Array.from({ length: 2 + world.random(3) }, () => ({
		up: line(),
		down: line(),
		channel: line(),
		unconfirmed: 0
	}));

	function write(page, after) {
		const had = page.cache;
		page.cache = after;
		page.unconfirmed++;
		writes++;
		page.up(() => {
			const before = tellsWritersText ? had : stored;
			const changes = stored !== after;
			stored = after;
			page.down(() => page.unconfirmed--);
			for (const other of changes ? pages.filter((each) => each !== page) : []) {
				other.down(() => {
					if (!other.unconfirmed) other.cache = after;
					other.notify({ before, after });
				});
			}
		});
	}

	const users = pages.map((page, n) => {
		const options = {
			storageRead: () => page.cache,
			storageWrite: (_, text) => write(page, text),
			storageSubscribe: (_, notify) => void (page.notify = notify)
		};
		function tell(told) {
			for (const other of pages.filter((each) => each !== page)) {
				other.channel(() => other.tab.link.hearTab(structuredClone(told)));
			}
		}
		page.tab = new Tab(options, { createLedger: (connection) => new Ledger(connection, tell) });
		return new User(`${n}`, page.tab);
	});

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
	const value = JSON.parse(stored);
	for (const user of users) user.expectIn(value, user.edits);
	expectAgreement(users, value);
	if (writes > edits + users.length) tally.repairs++;
	for (const { tab } of users) tab.close();
}
