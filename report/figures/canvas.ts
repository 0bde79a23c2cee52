import * as Plot from "@observablehq/plot";
import { DOMParser } from "linkedom";
import { elide, printable } from "../../support/text_table.ts";
import { INK, type Style } from "./palette.ts";

export { Plot };

/** A figure of one or more panels, each a standalone SVG. */
export interface Figure {
  /** Names its files. */
  readonly name: string;
  readonly title: string;
  readonly caption: string;
  readonly panels: readonly string[];
  /** Set where shrinking would make it unreadable, so that it scrolls instead. */
  readonly keepSize?: boolean;
  /** Set where the panels share an axis, and must stay beneath one another. */
  readonly isStacked?: boolean;
}

export interface PanelOptions extends Plot.PlotOptions {
  /** Drawn above the plot. */
  readonly heading?: string;
  /** Drawn below it. */
  readonly key?: readonly (Style & { readonly label: string })[];
}

const FONT_SIZE = 12;
export const PANEL_WIDTH = 440;
const KEY_ROW = 17;

/** Nothing is laid out here, so widths are estimates, on the generous side. */
export function textWidth(text: string): number {
  const ems = (letter: string): number =>
    /[mwMW@%]/.test(letter) || letter > "\u2e7f"
      ? 1
      : /[A-Z+<>&#~^×]/.test(letter)
      ? 0.8
      : /[ ,.:;ijl'-]/.test(letter)
      ? 0.36
      : 0.59;
  return FONT_SIZE * [...text].reduce((sum, letter) => sum + ems(letter), 0);
}

/** A user's text on one line of at most `width` pixels. */
export function fitText(text: string, width: number): string {
  const line = printable(text).replaceAll("\n", " ");
  let length = Math.min(line.length, Math.ceil(width / 3));
  while (length > 3 && textWidth(elide(line, length)) > width) length--;
  return elide(line, length);
}

/** Text at a fixed offset from a corner of the plot's frame. */
function pinned(text: string, options: Plot.TextOptions): Plot.Markish {
  return Plot.text([text], {
    text: (line: string) => line,
    textAnchor: "start",
    lineAnchor: "middle",
    ...options,
  });
}

function keyMarks(
  key: NonNullable<PanelOptions["key"]>,
  box: { left: number; top: number; width: number },
): { marks: Plot.Markish[]; height: number } {
  const labels = key.map(({ label }) => fitText(label, box.width - 34));
  const columnWidth = 25 + Math.max(0, ...labels.map(textWidth));
  const columns = Math.max(1, Math.floor(box.width / columnWidth));
  const marks = key.map(({ color, symbol, dash }, i) => {
    const dx = box.left + (i % columns) * columnWidth;
    const dy = box.top + Math.floor(i / columns) * KEY_ROW;
    const place = { frameAnchor: "bottom-left", dx: dx + 9, dy } as const;
    return [
      symbol ? Plot.dot([0], { ...place, symbol, fill: color, r: 4 }) : Plot.vector([0], {
        ...place,
        shape: "spike",
        r: 0,
        length: 16,
        rotate: 90,
        anchor: "middle",
        stroke: color,
        strokeWidth: 2,
        strokeDasharray: dash,
      }),
      pinned(labels[i], { ...place, dx: dx + 21 }),
    ];
  });
  return { marks, height: Math.ceil(key.length / columns) * KEY_ROW };
}

/** Draws a panel with its heading and key inside the SVG, so that the file stands alone. */
export function panel({ heading, key = [], marks = [], ...options }: PanelOptions): string {
  const { width = PANEL_WIDTH, height = 310, marginLeft = 62, marginBottom = 42 } = options;
  const legend = keyMarks(key, {
    left: 12 - marginLeft,
    top: marginBottom + 12,
    width: width - 16,
  });
  const extra = key.length > 0 ? legend.height + 8 : 0;
  const svg = Plot.plot({
    document: new DOMParser().parseFromString("<html></html>", "text/html") as never,
    marginTop: heading ? 30 : 14,
    marginRight: 18,
    ...options,
    width,
    marginLeft,
    height: height + extra,
    marginBottom: marginBottom + extra,
    x: { labelAnchor: "center", labelArrow: "none", labelOffset: 34, ...options.x },
    y: { labelAnchor: "center", labelArrow: "none", labelOffset: marginLeft - 6, ...options.y },
    marks: [
      ...marks,
      heading &&
      pinned(fitText(heading, 0.9 * (width - marginLeft)), {
        frameAnchor: "top-left",
        dy: -16,
        fontWeight: 600,
      }),
      ...legend.marks,
    ].filter(Boolean) as Plot.Markish[],
  });
  svg.setAttribute("style", `font-size: ${FONT_SIZE}px; color: ${INK}; background: white`);
  svg.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  svg.setAttribute("font-family", "Helvetica, Arial, sans-serif");
  // A hundredth of a pixel is invisible, and the other digits are most of the file.
  return svg.outerHTML.replace(
    / (d|cx|cy|x|y|width|height|transform)="[^"<]*"(?=[^<]*>)/g,
    (attribute: string) => attribute.replace(/(\.\d\d)\d+(?![\de])/g, "$1"),
  );
}
