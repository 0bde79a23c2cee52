/** What the page adds to the style of the reports, which it shows within itself. */
export const PAGE_STYLE = `
:root { color-scheme: light; --rule: #d5d9de; --panel: #f5f7f9; --grid: #e7eaee; --edge: #858d96;
  --band: #0072b233; --veil: #ffffffb8; --good: #00805c; --caution: #9a5b00; --bad: #b3261e; }
:root[data-theme=dark] { color-scheme: dark; --ink: #e6e8eb; --muted: #a3abb5; --rule: #383e46;
  --paper: #16181c; --accent: #56b4e9; --panel: #1e2127; --grid: #2a2f36; --edge: #6f7883;
  --band: #56b4e940; --veil: #16181cb8; --good: #4cc9a0; --caution: #f0b354; --bad: #ff8a80; }
html { scroll-padding-top: 4rem; }
body { max-width: none; padding: 0 0 3rem; font-family: system-ui, sans-serif; }
main, footer { max-width: 68rem; margin-inline: auto; padding-inline: 1.25rem; }
header { position: sticky; top: 0; z-index: 2; display: flex; flex-wrap: wrap; align-items: center;
  gap: .25rem 2rem; padding: .5rem max(1.25rem, 50% - 32.75rem); background: var(--paper);
  border-bottom: 1px solid var(--rule); }
header nav { flex: 1; white-space: nowrap; }
header a { color: var(--muted); text-decoration: none; }
header a:hover { color: var(--accent); }
h1 { margin: 2.5rem 0 .5rem; }
h2 { display: flex; align-items: center; gap: .7rem; margin: 2.5rem 0 1rem; padding-top: 1.5rem; }
section > div > h3, section > h3 { margin-top: 1.5rem; }
h4 { margin: .25rem 0 0 68px; font-size: .85rem; font-weight: 600; }
.intro { max-width: 46rem; color: var(--muted); font-size: 1.1rem; margin: 0; }
.number { display: grid; place-items: center; width: 1.9rem; height: 1.9rem; border-radius: 50%;
  background: var(--panel); border: 1px solid var(--rule); color: var(--accent); font-size: 1rem; }
h2:focus { outline: none; }
:focus-visible:not(h2), .button:has(:focus-visible) { outline: 2px solid var(--accent); outline-offset: 2px; }

button, .button, select, textarea, input:not([type=range], [type=checkbox]) { font: inherit; font-size: .9rem;
  min-height: 2.25rem; padding: .35rem .75rem; color: inherit; background: var(--paper);
  border: 1px solid var(--edge); border-radius: .4rem; max-width: 100%; }
button, .button { cursor: pointer; }
button:hover:not([aria-disabled]), .button:hover { border-color: var(--accent); }
button[aria-disabled] { opacity: .45; cursor: default; }
.primary, .drop .button { background: var(--accent); border-color: var(--accent); color: var(--paper);
  font-weight: 600; padding-inline: 1.4rem; }
input, progress { accent-color: var(--accent); }
progress { flex: 1; height: 2.25rem; max-width: 22rem; }
.row { display: flex; flex-wrap: wrap; align-items: end; gap: .6rem .75rem; margin: 1rem 0; }
.row > .note, .row > .check { margin: 0; line-height: 2.25rem; }
.field { display: grid; grid-template-columns: minmax(0, 1fr); gap: .15rem; }
.field label, .check { font-size: .85rem; color: var(--muted); }
.row .field { width: 11.5rem; }
.row .row, .row h3, .row:empty { margin: 0; }
.row h3 { line-height: 2.25rem; }
.settings { align-items: start; }
.settings .check { margin-top: 1.4rem; }
textarea { font-family: ui-monospace, monospace; resize: vertical; }
.note + .field { margin-top: .75rem; }
[aria-invalid=true] { border-color: var(--bad) !important; }
.fault { margin: 0; font-size: .85rem; color: var(--bad); }
.check { display: flex; align-items: center; gap: .3rem; margin-top: .35rem; }
.pair { display: flex; gap: .75rem; align-items: end; }
.pair .field { flex: 1 1 auto; min-width: 0; }
.slider { grid-template-columns: minmax(0, 1fr) 6rem; align-items: end; }
.slider [type=range], .slider .note { grid-column: 1 / -1; margin: 0; min-height: 1.5rem; }
.drop { display: flex; flex-wrap: wrap; align-items: center; gap: .5rem 1rem; margin: 1rem 0;
  padding: 1.5rem; border: 1.5px dashed var(--edge); border-radius: .6rem; background: var(--panel); }
#tests .drop { margin-top: 2rem; padding-block: 1rem; }
.drop p { margin: 0; color: var(--muted); }
.drop .button { position: relative; }
.drop input { position: absolute; inset: 0; width: 100%; opacity: 0; cursor: pointer; }
details { margin-top: .75rem; }

.problem, .question, .warning, .verdict { margin: 1rem 0 0; padding: .75rem 1rem; background: var(--panel);
  border-left: 4px solid var(--accent); border-radius: 0 .4rem .4rem 0; }
.problem { border-color: var(--bad); }
.sticky { position: sticky; bottom: .5rem; z-index: 1; }
.problem > p, .question > p, .warning > p { margin: 0; white-space: pre-line; }
.problem .row, .question .row, .answers { margin: .5rem 0 0; }
.verdict { font-size: 1.15rem; }
.verdict.good { border-color: var(--good); }
.verdict.rough, .verdict.untested, .warning { border-color: var(--caution); }
.verdict.poor { border-color: var(--bad); }
.caution { color: var(--caution); }
.facts { margin: 1rem 0; font-size: .9rem; }
.facts > div { display: grid; grid-template-columns: 4.5rem minmax(0, 1fr); padding: .1rem 0; }
dt { color: var(--muted); }
dd { margin: 0; }

.columns { margin-top: 1rem; border-top: 1px solid var(--grid); }
.column { display: grid; grid-template-columns: 11.5rem minmax(0, 1fr); gap: .5rem; padding: .4rem 0;
  align-items: center; border-bottom: 1px solid var(--grid); }
.column > .note { margin: 0 0 0 68px; }
.column:not(.state, .input) .chart { filter: grayscale(1); }
.sides { display: grid; grid-auto-flow: column; grid-auto-columns: minmax(0, 1fr); gap: 2rem; }
.side { margin: 1rem 0 0; font-weight: 600; }
.toy { display: grid; grid-template-columns: 17rem minmax(0, 1fr); gap: 1.5rem; padding: 1.25rem 0; }
.toy + .toy { border-top: 1px solid var(--grid); }
.toy .field { margin-top: .75rem; }
.command { display: flex; gap: .75rem; align-items: center; margin-top: .75rem; }
pre { flex: 1; margin: 0; padding: .6rem 1rem; white-space: pre-wrap; background: var(--panel);
  border-radius: .4rem; }
.command button { flex: none; }
.note + div > h3, .tested > h3 { margin-top: 1.5rem; }

.report svg { background: none !important; }
[data-theme=dark] .report svg { filter: invert(.91) hue-rotate(180deg); }
.chart { overflow: hidden; }
.u-wrap { position: relative; user-select: none; }
.u-wrap canvas { display: block; position: relative; width: 100%; height: 100%; }
.u-over, .u-under, .u-axis, .u-select, .u-cursor-x { position: absolute; }
.u-select, .u-cursor-x { pointer-events: none; }
.u-select { background: var(--band); }
.u-cursor-x { height: 100%; border-right: 1px dashed var(--edge); }
.column .u-over { cursor: col-resize; }
.u-over .reading { font-size: .85rem; position: absolute; top: 0; right: 0; padding-inline: .3rem; background: var(--veil);
  color: var(--ink); pointer-events: none; }
.u-off { display: none; }

@media (max-width: 64rem) {
  .sides { grid-auto-flow: row; gap: 0; }
}
@media (max-width: 40rem) {
  .column, .toy { grid-template-columns: minmax(0, 1fr); }
  header { position: static; }
}
`;
