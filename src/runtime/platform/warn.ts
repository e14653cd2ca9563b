const given = new Set<string>();

/** For development. `topic` tells which warnings count as the same. */
export function warnOnce(message: string, topic = message): void {
	if (given.has(topic)) return;
	given.add(topic);
	console.warn(`[svelte-persist-rune] ${message}`);
}
