import { createUpgrade } from '../../format/upgrade.js';
import { idOf } from '../../value/compare.js';
import { Projection } from '../../value/projection.js';
import type { Step } from '../setup.js';

/** For `pick` and `omit`. */
export const paths: Step = ({ options: { pick, omit }, rules }) =>
	(pick ?? omit) && { projection: new Projection(pick, omit, rules?.identify ?? idOf) };

/** For `version`, `migrate`, `mergeDefaults` and `schema`. */
export const upgrades: Step = ({ options, projection }) => ({
	upgrade: createUpgrade(options, projection)
});
