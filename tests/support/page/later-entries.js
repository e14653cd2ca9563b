// The entry points that the first two releases lack, and which `lib.js` therefore cannot export.
export * from 'svelte-persist-rune/testing';
export * from 'svelte-persist-rune/transfer';
export * from 'svelte-persist-rune/url';
export * from 'svelte-persist-rune/yjs';
export { CalendarDate } from '@internationalized/date';
export { HocuspocusProvider } from '@hocuspocus/provider';
export { IndexeddbPersistence } from 'y-indexeddb';
export * as Y from 'yjs';
// For the text example of the docs.
import 'lib0/diff';
