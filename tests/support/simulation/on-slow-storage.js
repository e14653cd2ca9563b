import { SlowStorage } from './slow-storage.js';
import { blank, idOf, load, Tab } from './tab.js';
import { expectAgreement, User } from './user.js';
import { demand } from './world.js';

/** After this long, the requests that are under way are given up on, and may still take effect. */
const TIMEOUT = 10_000;

const { switchStorage } = await load('options/storages/switch');

const STEPS = 70;

/** The invariants are checked after each step, and most steps leave the text as it was. */
let parsed = { text: undefined, value: blank() };
function parse(text) {
	if (text !== parsed.text) parsed = { text, value: text ? JSON.parse(text) : blank() };
	return parsed.value;
}

/** Three tabs that edit, confirm, close and open. By chance they move, need consent or have rules. */
export async function tabs(world, tally, { atomic = true } = {}) {
	const storage = new SlowStorage(world, { atomic, forgetful: true });
	const [moves, asks, bySku] = [0, 1, 2].map(() => atomic && !world.random(3));
	const users = [];
	if (moves) {
		storage.entries.set('old', JSON.stringify({ rows: [{ id: 'old:0' }], counts: {} }));
		const edits = { added: ['old:0'], removed: [], count: 0 };
		users.push(Object.assign(new User('old', {}), { edits, confirmed: edits }));
	}

	function open() {
		const user = new User(`${users.length}`, undefined, bySku ? 'sku' : 'id');
		user.consents = !asks || !world.random(2);
		// Work that has begun with consent may take its next step.
		const onUse = () => demand(user.hasConsented, 'the storage was used without consent');
		user.hasConsented = user.consents;
		const options = {
			...storage.view(() => user.tab?.isOpen ?? true, onUse),
			debounce: world.random(3) ? undefined : 400,
			enabled: asks ? () => user.consents : undefined,
			identify: bySku ? (row) => row.sku : undefined,
			from: moves ? { key: 'old' } : undefined
		};
		user.tab = new Tab(world.key, options);
		users.push(user);
		return user;
	}
	function consent(user, consents) {
		Object.assign(user, { consents, hasConsented: user.hasConsented || consents });
		user.tab.entry.follow?.();
	}
	const live = [open(), open(), open()];
	const stored = () => parse(storage.entries.get(world.key) ?? storage.entries.get('old'));
	const check = () => atomic && users.forEach((user) => user.expectIn(stored()));

	for (let step = 0; step < STEPS; step++) {
		const at = world.random(3);
		const user = live[at];
		const action = world.random(40);
		if (action < 10) user.act(world);
		else if (action < 14) void user.flush(() => tally.confirmations++);
		else if (action < 16) world.pass(world.pick([300, 300, 300, TIMEOUT]));
		else if (action < 18 && asks) consent(user, !user.consents);
		else if (action === 18) {
			user.tab.entry.onPageEvent(false);
			user.tab.close();
			live[at] = open();
		}
		await world.step();
		check();
	}

	// From here on nobody asks for a write: waiting and failed ones have to come by themselves.
	world.faulty = false;
	for (const user of live) consent(user, true);
	await world.drain(check);
	for (const user of live) {
		demand(!user.tab.entry.pending, `tab ${user.name} has not stored its edits`);
		if (atomic) user.expectIn(stored(), user.edits);
		user.tab.entry.onPageEvent(true);
	}
	await world.drain(check);
	expectAgreement(live, stored());
	demand(!storage.entries.has('old'), 'the old entry is still there');
	for (const { tab } of live) tab.close();
}

export const tabsWithoutLock = (world, tally) => tabs(world, tally, { atomic: false });

/** One tab calls `resetAll`, and the others hear of it later, with edits and work under way. */
export async function logout(world, tally) {
	const storage = new SlowStorage(world, { atomic: true });
	const users = [0, 1, 2].map((n) => {
		const options = { ...storage.view(() => true), debounce: n === 2 ? 400 : undefined };
		return new User(`${n}`, new Tab(world.key, options));
	});
	const unaware = new Set(users);
	let askedAt;
	for (let step = 0; unaware.size; step++) {
		const user = world.pick([...unaware]);
		world.pass(1 + world.random(60));
		if (step > 25 && !world.random(3)) {
			void user.tab.wipe(askedAt);
			askedAt ??= world.now;
			unaware.delete(user);
		} else if (world.random(2)) user.act(world);
		await world.step();
	}
	world.faulty = false;
	await world.drain();
	demand(!storage.entries.size, 'an entry has outlived the logout');
	expectAgreement(users, blank());
	tally.logouts++;
	for (const { tab } of users) tab.close();
}

/** One tab goes back and forth between three storages. */
export async function switching(world, tally) {
	const storages = [0, 1, 2].map(() => new SlowStorage(world, { atomic: !!world.random(2) }));
	const views = storages.map((storage) => storage.view(() => true));
	let chosen = 0;
	const user = new User(
		'0',
		new Tab(
			world.key,
			switchStorage(() => views[chosen])
		)
	);
	const values = () => storages.map(({ entries }) => parse(entries.get(world.key)));
	const check = () =>
		demand(
			values().some((value) => !user.missing(value)),
			'no storage has the value whole'
		);

	for (let step = 0; step < STEPS; step++) {
		const action = world.random(20);
		if (action < 5) user.act(world);
		else if (action < 7) void user.flush(() => tally.confirmations++);
		else if (action < 9) world.pass(300);
		else if (action === 9) {
			chosen = (chosen + 1 + world.random(2)) % 3;
			user.tab.switchOver();
		}
		await world.step();
		check();
	}
	world.faulty = false;
	await world.drain(check);
	user.expectIn(values()[chosen], user.edits);
	demand(
		storages.every(({ entries }, at) => at === chosen || !entries.has(world.key)),
		'a former storage still has the value'
	);
	demand(
		user.tab.value.rows.every((row) => !user.edits.removed.includes(idOf(row))),
		'a row is back'
	);
	user.tab.close();
}
