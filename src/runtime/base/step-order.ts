/** The steps of a call with options, in the order that they run. Each may use what those before it add. */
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

export type StepName = (typeof STEP_ORDER)[number];
