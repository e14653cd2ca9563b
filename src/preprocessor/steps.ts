// Which of the runtime's steps a call gets. With them it has to behave as it does with all steps.
import type { Fact } from './facts.js';

/** The names of the runtime's `allSteps`, in that order. */
export const STEP_ORDER = [
	'adapting',
	'merges',
	'bareText',
	'restoring',
	'lazyRecords',
	'paths',
	'upgrades',
	'serializing',
	'encoding',
	'delays',
	'expiry',
	'repairs',
	'resets',
	'queueing',
	'locating',
	'timeouts',
	'moves',
	'mounting',
	'switches',
	'consent'
] as const;

type StepName = (typeof STEP_ORDER)[number];

/** A storage that the page's core does not serve by itself. A move and consent rely on the same code. */
const OTHER_STORAGE: StepName[] = ['resets', 'queueing', 'locating'];
/** The same, if it may bring a large value after the declaration, or have limits. */
const ANY_STORAGE: StepName[] = [...OTHER_STORAGE, 'encoding', 'lazyRecords'];
/** The app's code makes the value, which may then be any object. */
const SHAPING: StepName[] = ['restoring', 'upgrades', 'encoding'];
const SERIALIZING: StepName[] = ['restoring', 'serializing', 'encoding'];

/** The steps that each fact adds. No fact takes one away. */
const STEPS: Record<Fact, readonly StepName[]> = {
	'text initial': ['bareText'],
	'record initial': ['lazyRecords'],
	'rich initial': ['restoring', 'lazyRecords'],
	'local storage': ['repairs'],
	'session storage': OTHER_STORAGE,
	'address storage': OTHER_STORAGE,
	'cookie storage': [...OTHER_STORAGE, 'encoding'],
	'slow storage': ANY_STORAGE,
	'remote storage': ['timeouts'],
	'a wrapper': ['locating'],
	anything: STEP_ORDER,

	serialize: ['adapting', ...SERIALIZING],
	deserialize: ['adapting', ...SERIALIZING],
	sync: ['resets'],
	writeInitial: [],
	debounce: ['delays', 'resets'],
	throttle: ['delays', 'resets'],
	version: SHAPING,
	migrate: SHAPING,
	mergeDefaults: SHAPING,
	schema: SHAPING,
	ttl: ['encoding', 'expiry'],
	pick: ['paths', 'encoding'],
	omit: ['paths', 'encoding'],
	enabled: [...ANY_STORAGE, 'consent'],
	from: [...ANY_STORAGE, ...SERIALIZING, 'timeouts', 'moves'],
	identify: ['merges'],
	merge: ['merges'],
	afterMount: ['lazyRecords', 'resets', 'mounting'],
	onError: []
};

/** The second argument of `withOptions`, so that a bundle has only the steps that a call can need. */
export function printSteps(facts: Fact[], isRaw: boolean, runtime: string): string {
	// A member that is no option has no step.
	const needed = facts.flatMap((fact) => (Object.hasOwn(STEPS, fact) ? STEPS[fact] : []));
	const steps = STEP_ORDER.filter((step) => needed.includes(step));
	const items =
		steps.length === STEP_ORDER.length
			? [`...${runtime}.allSteps`]
			: steps.map((step) => `${runtime}.${step}`);
	if (isRaw) items.push(`${runtime}.unproxied`);
	return `[${items.join(', ')}]`;
}
