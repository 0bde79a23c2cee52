import type { Figure } from "./figures/canvas.ts";
import { CREDIT } from "./credit.ts";
import { Markup, markup } from "./html.ts";
import { STYLE } from "./style.ts";

export interface Page {
  readonly title: string;
  /** The main point first. */
  readonly findings: readonly string[];
  /** What follows the findings directly. */
  readonly lead?: Markup;
  readonly sections: readonly { readonly title: string; readonly body: Markup }[];
}

function figureMarkup({ title, caption, panels, keepSize, isStacked }: Figure): Markup {
  const drawn = panels.map((svg) =>
    keepSize ? markup`<div class="scroll" tabindex="0">${new Markup(svg)}</div>` : new Markup(svg)
  );
  return markup`<figure class="${
    isStacked ? "stacked" : panels.length === 1 && !keepSize && "single"
  }"><h3>${title}</h3>
<div class="panels">${drawn}</div>
<figcaption>${caption}</figcaption></figure>\n`;
}

export function figuresMarkup(figures: readonly Figure[]): Markup {
  return markup`<div class="figures">${figures.map(figureMarkup)}</div>`;
}

/** One self-contained page. Its policy forbids scripts and requests. */
export function pageText({ title, findings: [first, ...rest], lead, sections }: Page): string {
  const links = sections.map(({ title }, i) => markup`<a href="#part-${i + 1}">${title}</a> `);
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<h1>${title}</h1>
<p class="lead">${first}</p>
<ul>${rest.map((finding) => markup`<li>${finding}</li>`)}</ul>
${sections.length > 1 && markup`<nav>${links}</nav>`}
<p class="note narrow">Wide tables and grids scroll sideways.</p>
${lead}
${
    sections.map(({ title, body }, i) =>
      markup`<section id="part-${i + 1}"><h2>${title}</h2>\n${body}</section>\n`
    )
  }
<footer>Made by cw-edmd. ${CREDIT}</footer>
</body>
</html>
`.source;
}
