<script>
	let allowed = $persist(false, 'consent', { writeInitial: false });
	let name = $persist('', 'name', { enabled: () => allowed });
	const status = $persist.of(name);

	function choose(event) {
		allowed = event.currentTarget.checked;
		if (!allowed) status.reset();
	}
</script>

<section class="card">
	<h2>Consent</h2>
	<p>The name works at once, and is stored only while you allow it.</p>
	<input bind:value={name} placeholder="Your name" aria-label="Your name" />
	<label><input type="checkbox" checked={allowed} onchange={choose} /> Remember my name</label>
</section>
