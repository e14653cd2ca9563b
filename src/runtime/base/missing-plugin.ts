import { DEV } from 'esm-env';
import { explainMissingPlugin } from './explain-missing-plugin.js';

if (DEV) explainMissingPlugin();
