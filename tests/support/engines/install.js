import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const onPath = (name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name));
const first = (paths) => paths.find((path) => path && existsSync(path));

function miniBrowser() {
	const folders = existsSync('/usr/lib') ? readdirSync('/usr/lib') : [];
	return first(folders.map((folder) => `/usr/lib/${folder}/webkit2gtk-4.1/MiniBrowser`));
}

/** For each browser beside Chromium: its programs, and the Debian packages that have them. */
const NEEDS = {
	firefox: {
		packages: ['firefox-esr'],
		find: () => ({
			browser: first([
				process.env.FIREFOX_PATH,
				...['firefox-esr', 'firefox'].flatMap(onPath),
				'/Applications/Firefox.app/Contents/MacOS/firefox'
			])
		})
	},
	webkit: {
		packages: ['webkit2gtk-driver', 'xvfb'],
		find: () => ({
			browser: miniBrowser(),
			driver: first(onPath('WebKitWebDriver')),
			screen: first(onPath('Xvfb'))
		})
	}
};

const isComplete = (name) => Object.values(NEEDS[name].find()).every(Boolean);

function install(names) {
	if (process.getuid?.() !== 0 || !first(onPath('apt-get'))) return;
	const options = { stdio: 'inherit', timeout: 900_000 };
	try {
		execFileSync('apt-get', ['update'], options);
		const packages = names.flatMap((name) => NEEDS[name].packages);
		execFileSync('apt-get', ['install', '--yes', ...packages], options);
	} catch (error) {
		console.error(error.message);
	}
}

/** Installs what it can, and gives the programs of each browser that is there. */
export function findEngines() {
	const lacking = () => Object.keys(NEEDS).filter((name) => !isComplete(name));
	if (lacking().length) install(lacking());
	const missing = lacking().map((name) => `${name} (${NEEDS[name].packages.join(', ')})`);
	const notice = missing.length ? `These browsers are missing: ${missing.join(', ')}.` : '';
	if (notice && process.env.CI) throw new Error(notice);
	const found = Object.keys(NEEDS).filter(isComplete);
	return { notice, engines: Object.fromEntries(found.map((name) => [name, NEEDS[name].find()])) };
}
