import { describe, expect, test } from 'vitest';
import { compileLibrary } from '../support/library.js';
import { RELEASES } from '../support/releases.js';
import { useServer, visit } from '../support/server.js';

const server = useServer();

describe.each(RELEASES)('on a server, compiled by %s', async (commit) => {
	const library = await compileLibrary(commit);

	test("a component renders the visitor's cookie", async () => {
		const { default: Widget } = await server.load(library.widget, 'svelte');
		const { body } = await visit('theme=%22dark%22', () => server.render(Widget));
		expect(body).toContain('"before","dark"');
	});

	test('a module has one value for each visitor', async () => {
		const { model, prefs } = await server.load(library.model);
		const act = () => [model.name, model.visit(), prefs.size];
		const ann = await visit('name=%22ann%22; visits=4; prefs={%22size%22:2}', act);
		const guest = await visit('', act);
		expect([ann.body, guest.body]).toEqual([
			['ann', 5, 2],
			['guest', 1, 1]
		]);
		expect(ann.cookies).toEqual([expect.stringMatching(/^visits=5;/)]);
	});
});
