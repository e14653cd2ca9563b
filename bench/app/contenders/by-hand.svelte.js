/** What people write without a library. It must be called within an effect. */
export function create(key, initial) {
	let value = $state(JSON.parse(localStorage.getItem(key)) ?? initial);
	$effect(() => localStorage.setItem(key, JSON.stringify(value)));
	return { get: () => value, set: (next) => (value = next), edit: (change) => change(value) };
}
