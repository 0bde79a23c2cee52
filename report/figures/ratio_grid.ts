import { formatRatio, metricLabel, typeset, variantLabel } from "../labels.ts";
import type { Contest } from "../study/results.ts";
import { type Figure, fitText, panel, Plot, textWidth } from "./canvas.ts";
import { INK } from "./palette.ts";

const CELL_WIDTH = 52;
const CELL_HEIGHT = 19;

/** Colour saturates at this many decades either way. */
const DECADES = 3;

interface Column {
  readonly title: string;
  readonly config: string;
  readonly metric: string;
}

function gridPanel(
  contests: readonly Contest[],
  columns: readonly Column[],
  heading?: string,
): string {
  const rows = [...new Set(contests.map(({ cell }) => variantLabel(cell)))];
  const entries = contests.flatMap(({ cell, metrics }) =>
    columns.flatMap(({ config, metric }, column) => {
      if (config !== cell.config || !metrics[metric]) return [];
      const { ratio, outcome } = metrics[metric];
      const text = ratio === 0 ? "div." : typeset(formatRatio(ratio)).replace("×", "");
      const shade = Math.max(-DECADES, Math.min(DECADES, Math.log10(ratio))) || 0;
      return [{
        column,
        row: rows.indexOf(variantLabel(cell)),
        shade,
        text: outcome === "tie" ? `(${text})` : text,
      }];
    })
  );
  const rowLabels = rows.map((label) => fitText(label, 240));
  const titles = columns.map(({ title }) => fitText(title, 150));
  const widest = (labels: string[]): number => Math.max(...labels.map(textWidth));
  const marginLeft = 14 + Math.max(widest(rowLabels), widest(titles));
  const marginTop = heading ? 30 : 6;
  const marginBottom = 26 + 0.6 * widest(titles);
  const at = { x: "column", y: "row" };
  return panel({
    heading,
    marginLeft,
    marginTop,
    marginBottom,
    marginRight: 6,
    width: marginLeft + 6 + CELL_WIDTH * columns.length * (columns.length > 7 ? 1 : 1.5),
    height: marginTop + marginBottom + CELL_HEIGHT * rows.length,
    padding: 0.04,
    x: {
      label: null,
      domain: titles.keys(),
      tickSize: 0,
      tickRotate: -35,
      tickFormat: (i: number) => titles[i],
    },
    y: { label: null, domain: rows.keys(), tickSize: 0, tickFormat: (i: number) => rowLabels[i] },
    color: {
      type: "linear",
      domain: [-DECADES, 0, DECADES],
      range: ["#D55E00", "#f7f7f7", "#0072B2"],
      interpolate: "lab",
    },
    marks: [
      Plot.cell(entries, { ...at, fill: "shade" }),
      Plot.text(entries, {
        ...at,
        text: "text",
        fontSize: 11,
        fill: {
          value: ({ shade }: { shade: number }) => shade > 2.3 || shade < -2.8 ? "white" : INK,
          scale: null,
        },
      }),
    ],
  });
}

/** With one configuration, the columns are the metrics. */
export function ratioGridFigure(contests: readonly Contest[], metrics: readonly string[]): Figure {
  const configs = [...new Set(contests.map(({ cell }) => cell.config))];
  const panels = configs.length > 1
    ? metrics.map((metric) =>
      gridPanel(
        contests,
        configs.map((config) => ({ title: config, config, metric })),
        metricLabel(metric),
      )
    )
    : [
      gridPanel(
        contests,
        Object.keys(contests[0].metrics).map((metric) => ({
          title: metricLabel(metric),
          config: configs[0],
          metric,
        })),
      ),
    ];
  return {
    name: "ratios",
    title: `Gain over ${contests[0].baseline.method}`,
    caption:
      `The error of the matching ${
        contests[0].baseline.method
      } divided by each variant's. Blue is better and orange worse. ` +
      "Brackets mark a tie. Where the variant diverged it says div., and where the baseline did, ∞.",
    panels,
    keepSize: true,
  };
}
