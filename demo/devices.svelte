<main class="page">
	<h1><b>$persist</b>([], 'todos', fromYjs(doc))</h1>
	<p>Two devices and one sync server. Take one offline, change both, and bring it back.</p>
	<div class="windows">
		<iframe title="Laptop" src="?device=Laptop"></iframe>
		<iframe title="Phone" src="?device=Phone"></iframe>
	</div>
</main>
