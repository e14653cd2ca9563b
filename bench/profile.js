/** Runs a scenario under the browser's profiler, and prints the functions that took longest themselves. */
export async function profile(page, run) {
	const client = await page.context().newCDPSession(page);
	await client.send('Profiler.enable');
	await client.send('Profiler.setSamplingInterval', { interval: 200 });
	await client.send('Profiler.start');
	const result = await run();
	const { nodes, samples, timeDeltas } = (await client.send('Profiler.stop')).profile;

	const names = new Map(
		nodes.map(({ id, callFrame }) => [id, `${callFrame.functionName}:${callFrame.lineNumber}`])
	);
	const times = new Map();
	samples.forEach((id, at) =>
		times.set(names.get(id), (times.get(names.get(id)) ?? 0) + timeDeltas[at] / 1000)
	);
	const longest = [...times].sort((a, b) => b[1] - a[1]).slice(0, 24);
	console.error(longest.map(([name, ms]) => `${ms.toFixed(1)} ms ${name}`).join('\n'));
	return result;
}
