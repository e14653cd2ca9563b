// A sync server for this machine alone: it lets anyone open any document, and stores none. See docs/devices.md.
import { Server } from '@hocuspocus/server';

const { PORT } = process.env;
await new Server({ address: '127.0.0.1', port: Number(PORT), quiet: true }).listen();
console.log(`Syncing on ws://127.0.0.1:${PORT}`);
