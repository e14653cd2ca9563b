import { execFileSync } from 'node:child_process';

/** The commits that were released, the oldest first. */
export const RELEASES = ['bd984ad', 'cb08f1a', 'bd139bf'];

/** Gives the function that unpacks a release into a folder. */
export const installRelease = (commit) => (folder) => {
	const archive = `fixtures/released/${commit}.tgz`;
	execFileSync('tar', ['-xzf', archive, '-C', folder, '--strip-components=1']);
};

/** The file of a release's fixture. Those of the first release have no prefix. */
export const fixtureOf = (commit, name) =>
	`fixtures/released/${commit === RELEASES[0] ? '' : `${commit}.`}${name}`;
