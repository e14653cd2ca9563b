// An add-on may have no dependencies, so its parser is bundled.
export default {
	build: { ssr: 'src/index.ts', outDir: 'dist' },
	ssr: { noExternal: true }
};
