export const STYLES = `
:host {
	all: initial;
	--back: #fff;
	--shade: #f6f5f3;
	--line: #e2dfda;
	--text: #201d1a;
	--soft: #6a655f;
	--accent: #c92d06;
	--good: #17703a;
	--busy: #8a5a00;
	--bad: #b3172b;
	--value: #1259a8;
	--mono: 12px/1.6 ui-monospace, 'SF Mono', Menlo, Consolas, monospace;
	color-scheme: light;
	color: var(--text);
	font: 13px/1.45 system-ui, sans-serif;
}
@media (prefers-color-scheme: dark) {
	:host {
		--back: #1d1c23;
		--shade: #26252e;
		--line: #3a3944;
		--text: #efeef3;
		--soft: #a6a3af;
		--accent: #ff8f6b;
		--good: #6fd698;
		--busy: #f0c060;
		--bad: #ff8d9a;
		--value: #8dc2ff;
		color-scheme: dark;
	}
}
@media print { :host { display: none; } }

* { box-sizing: border-box; }
[hidden] { display: none !important; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px; }
h2, h3, p, ul, ol, pre { margin: 0; }
ul, ol { padding: 0; list-style: none; }
button, input, textarea { padding: 3px 10px; border: 1px solid var(--line); border-radius: 6px; background: var(--back); color: inherit; font: inherit; }
button { cursor: pointer; white-space: nowrap; }
button:hover { background: var(--shade); }
button.primary { border-color: var(--accent); background: var(--accent); color: var(--back); }
code, pre, textarea, .tree { font: var(--mono); }
.soft { color: var(--soft); }
.gap { flex: 1; }
.error { color: var(--bad); white-space: pre-wrap; overflow-wrap: anywhere; }

.toggle, .panel { position: fixed; right: 12px; bottom: 12px; z-index: 2147483647; box-shadow: 0 6px 28px #0003; }
.toggle, h2 { color: var(--accent); font: var(--mono); font-weight: 700; }
.toggle { padding: 5px 12px; border-radius: 99px; }
.panel {
	display: flex;
	flex-direction: column;
	width: min(880px, 100vw - 24px);
	height: min(400px, 100vh - 24px);
	border: 1px solid var(--line);
	border-radius: 10px;
	background: var(--back);
	overflow: hidden;
}
header, nav { display: flex; align-items: center; gap: 6px; padding: 8px 12px; border-bottom: 1px solid var(--line); }
header { background: var(--shade); }
header input { min-width: 0; }
h2 { margin-right: 8px; font-size: 14px; }
.message:not(:empty) { padding: 6px 12px; border-top: 1px solid var(--line); background: var(--shade); }
.columns { display: grid; flex: 1; grid-template: minmax(0, 1fr) / 320px minmax(0, 1fr); min-height: 0; }
@media (max-width: 720px) {
	.panel { height: min(640px, 100vh - 24px); }
	.columns { grid-template: minmax(0, 2fr) minmax(0, 5fr) / minmax(0, 1fr); }
}

.list { border-right: 1px solid var(--line); overflow: auto; }
.list li { border-bottom: 1px solid var(--line); }
.list li.soft { padding: 8px 12px; }
.list button { display: grid; grid-template-columns: minmax(0, 1fr) auto; gap: 1px 8px; width: 100%; padding: 7px 12px; border: 0; border-radius: 0; text-align: left; }
.list button > * { overflow: hidden; text-overflow: ellipsis; }
.list button > :nth-child(even) { text-align: right; }
.list b { font: var(--mono); font-weight: 700; }
.list .soft, .status { font-size: 11.5px; }
.list [aria-current='true'] { background: var(--shade); box-shadow: inset 3px 0 var(--accent); }
.status { color: var(--busy); }
.status::before { content: '● ' / ''; }
.saved { color: var(--good); }
.failed { color: var(--bad); }
.disabled { color: var(--soft); }

.detail { display: flex; flex-direction: column; height: 100%; }
nav { flex-wrap: wrap; padding-block: 6px; }
.tab { border-color: transparent; color: var(--soft); }
.tab[aria-pressed='true'] { background: var(--shade); color: var(--text); font-weight: 600; }
.head .error { max-height: 92px; overflow: auto; padding: 8px 12px; border-bottom: 1px solid var(--line); }
.body { flex: 1; padding: 10px 12px; overflow: auto; }
h3 { display: flex; align-items: center; justify-content: space-between; margin-bottom: 4px; font-size: 12px; overflow-wrap: anywhere; }
h3 button { font-weight: 400; }
pre { max-height: 200px; margin-bottom: 10px; padding: 8px 10px; border-radius: 6px; background: var(--shade); white-space: pre-wrap; overflow: auto; overflow-wrap: anywhere; }
.editor { display: grid; grid-template-rows: 1fr auto; gap: 8px; height: 100%; }
.editor div { display: flex; gap: 6px; }
textarea { padding: 8px 10px; resize: none; }

summary { cursor: pointer; white-space: nowrap; }
summary::marker { color: var(--soft); }
.name::after { content: ': '; color: var(--soft); white-space: pre; }
.branch { margin-left: 4px; padding-left: 12px; border-left: 1px solid var(--line); }
.leaf { display: flex; align-items: baseline; padding-left: 13px; }
.leaf input { flex: 1; min-width: 60px; padding: 0 3px; border-color: transparent; border-radius: 4px; color: var(--value); }
.leaf input.string { color: var(--good); }
.leaf input:hover { border-color: var(--line); }

.timeline li { display: grid; grid-template-columns: auto 84px minmax(0, 1fr) 74px; align-items: center; gap: 10px; min-height: 33px; border-bottom: 1px solid var(--line); }
.timeline time { font-variant-numeric: tabular-nums; }
.timeline code { overflow-wrap: anywhere; }
.origin { border-radius: 99px; background: var(--shade); font-size: 11.5px; text-align: center; }
.outside { color: var(--value); }
.now { text-align: center; }
`;
