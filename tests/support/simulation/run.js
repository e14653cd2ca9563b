// node --conditions=browser run.js <first seed> <count>. It replaces the clock, and so has a process to itself.
import { inTurns, sameInstant } from './on-local-storage.js';
import { logout, switching, tabs, tabsWithoutLock } from './on-slow-storage.js';
import { World } from './world.js';

const KINDS = [tabs, tabs, tabs, tabsWithoutLock, logout, switching, sameInstant, inTurns];
// Every injected fault makes errors, and nobody reads their stacks.
Error.stackTraceLimit = 0;

const [first, count] = process.argv.slice(2).map(Number);
const tally = { schedules: 0, confirmations: 0, logouts: 0, repairs: 0, turns: 0 };
const failures = [];

for (let seed = first; seed < first + count && failures.length < 20; seed++) {
	const kind = KINDS[seed % KINDS.length];
	try {
		await kind(new World(seed), tally);
	} catch (error) {
		failures.push(`seed ${seed}, ${kind.name}: ${error.message}`);
	}
	tally.schedules++;
}
console.log(JSON.stringify({ failures, ...tally }));
