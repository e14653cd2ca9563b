/**
 * A storage that is slow, fails before or after an operation takes effect, answers out of order and
 * loses notifications.
 */
export class SlowStorage {
	entries = new Map();
	#listeners = new Set();
	#world;
	#traits;

	constructor(world, traits) {
		this.#world = world;
		this.#traits = traits;
	}

	#put(key, text) {
		if (text === this.entries.get(key)) return;
		if (text === undefined) this.entries.delete(key);
		else this.entries.set(key, text);
		const world = this.#world;
		for (const listener of this.#listeners) {
			const isLost = this.#traits.forgetful && world.faulty && !world.random(4);
			if (listener.key === key && !isLost) world.waiting.push(listener.notify);
		}
	}

	/** One page's access. `isOpen` says whether that page still runs, and `onUse` hears of each call. */
	view(isOpen, onUse = () => {}) {
		const world = this.#world;
		const operation = (act, needsPage) => (
			onUse(),
			new Promise((resolve, reject) =>
				world.waiting.push(() => {
					if (!isOpen() && (needsPage || world.random(2))) return;
					const fault = world.faulty ? world.random(8) : 2;
					try {
						const result = fault === 0 || act();
						world.waiting.push(
							() => isOpen() && (fault < 2 ? reject(new Error('fault')) : resolve(result))
						);
					} catch (error) {
						reject(error);
					}
				})
			)
		);
		const update = (key, change) =>
			operation(() => this.#put(key, change(this.entries.get(key))), true);
		return {
			storageRead: (key) => operation(() => this.entries.get(key)),
			storageWrite: (key, text) => operation(() => this.#put(key, text)),
			storageRemove: (key) => operation(() => this.#put(key)),
			storageUpdate: this.#traits.atomic ? update : undefined,
			storageSubscribe: (key, notify) => {
				const listener = { key, notify: () => this.#listeners.has(listener) && notify() };
				this.#listeners.add(listener);
				return () => this.#listeners.delete(listener);
			}
		};
	}
}
