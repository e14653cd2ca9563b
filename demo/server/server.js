// A sync server for this machine alone: it lets anyone open any document. See docs/devices.md.
import { Database } from '@hocuspocus/extension-database';
import { Redis } from '@hocuspocus/extension-redis';
import { Server } from '@hocuspocus/server';

const { PORT, REDIS_PORT, DATABASE } = process.env;
const extensions = [];

// Redis passes changes between servers, and stores none.
if (REDIS_PORT) extensions.push(new Redis({ host: '127.0.0.1', port: Number(REDIS_PORT) }));

if (DATABASE) {
	const { DatabaseSync } = await import('node:sqlite');
	const database = new DatabaseSync(DATABASE, { timeout: 5000 });
	database.exec('CREATE TABLE IF NOT EXISTS documents (name TEXT PRIMARY KEY, state BLOB)');
	const select = database.prepare('SELECT state FROM documents WHERE name = ?');
	const replace = database.prepare('REPLACE INTO documents VALUES (?, ?)');
	extensions.push(
		new Database({
			fetch: async ({ documentName }) => select.get(documentName)?.state ?? null,
			store: async ({ documentName, state }) => void replace.run(documentName, state)
		})
	);
}

const server = new Server({
	address: '127.0.0.1',
	port: Number(PORT),
	debounce: 500,
	quiet: true,
	extensions
});
await server.listen();
console.log(`Syncing on ws://127.0.0.1:${PORT}`);
