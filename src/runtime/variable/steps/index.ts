import type { Step } from '../setup.js';
import { consent } from './consent.js';
import { merges } from './merges.js';
import { mounting } from './mounting.svelte.js';
import { moves } from './moves.js';
import { paths, upgrades } from './shaping.js';
import { switches } from './switches.js';

export { consent, merges, mounting, moves, paths, switches, upgrades };

/** For options that the transform cannot see into. A step may use what those before it have added. */
export const allSteps: Step[] = [merges, paths, upgrades, moves, mounting, switches, consent];
