export const STYLE = `
:root { --ink: #1b1b1b; --muted: #555; --rule: #ccc; --paper: white; --accent: #0072b2; }
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 2rem 1rem 4rem; max-width: 60rem; color: var(--ink); background: var(--paper);
  font: 16px/1.5 Helvetica, Arial, sans-serif; overflow-wrap: anywhere; }
h1 { font-size: 1.8rem; line-height: 1.2; margin: 0 0 1rem; }
h2 { font-size: 1.35rem; margin: 3rem 0 0; padding-top: 1rem; border-top: 1px solid var(--rule); }
h3 { font-size: 1rem; margin: 0 0 .5rem; }
a { color: var(--accent); }
nav a { margin-right: 1rem; }
ul { padding-left: 1.2rem; }
.lead { font-size: 1.2rem; border-left: 4px solid var(--accent); padding-left: 1rem; }
.note, figcaption, footer { color: var(--muted); font-size: .875rem; max-width: 46rem; margin: .5rem 0 0; }
footer { margin-top: 3rem; }
.figures { display: flex; flex-wrap: wrap; column-gap: 2rem; }
figure, .table, details { margin: 2rem 0 0; min-width: 0; break-inside: avoid; }
figure { flex: 1 1 100%; }
figure.single { flex: 1 1 24rem; }
.panels { display: flex; flex-wrap: wrap; gap: .5rem .75rem; align-items: flex-start; }
.stacked .panels { flex-direction: column; gap: 0; }
.scroll { overflow-x: auto; max-width: 100%; }
.scroll svg { max-width: none !important; }
table { border-collapse: collapse; border-block: 2px solid; font-size: .9rem; white-space: nowrap;
  font-variant-numeric: tabular-nums; }
thead { border-bottom: 1px solid; white-space: normal; overflow-wrap: normal; vertical-align: bottom; }
th, td { padding: .25rem .6rem; text-align: right; font-weight: normal; }
tr > :first-child { text-align: left; position: sticky; left: 0; background: var(--paper); padding-left: 0;
  max-width: 45vw; overflow: hidden; text-overflow: ellipsis; }
.best { font-weight: bold; }
.published { color: var(--muted); font-style: italic; padding-right: 1.2rem; }
.narrow { display: none; }
@media (max-width: 44rem) { .narrow { display: block; } th, td { padding-inline: .35rem; } }
summary { cursor: pointer; color: var(--accent); }
`;
