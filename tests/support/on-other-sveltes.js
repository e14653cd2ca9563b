// Runs the tests of tracking on the oldest supported Svelte and on the newest, or on the versions given.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const read = (path) => JSON.parse(readFileSync(path, 'utf8'));
const installed = () => read('node_modules/svelte/package.json').version;
const run = (command, ...given) => execFileSync(command, given, { stdio: 'inherit' });
const install = (version) =>
	run('npm', 'install', '--no-save', '--ignore-scripts', '--no-audit', `svelte@${version}`);

const oldest = read('package.json').peerDependencies.svelte.replace('^', '');
const versions = process.argv.length > 2 ? process.argv.slice(2) : [oldest, 'latest'];
const locked = installed();

const TESTS = ['tests/runtime/tracking', 'like-state'];

try {
	for (const version of versions) {
		install(version);
		if (installed() === locked) {
			console.log(`Svelte ${version} is the locked ${locked}, on which \`npm test\` runs.`);
			continue;
		}
		console.log(`Testing on Svelte ${installed()}`);
		run('npx', 'vitest', 'run', ...TESTS);
	}
} finally {
	install(locked);
}
