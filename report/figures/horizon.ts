import { variantLabel } from "../labels.ts";
import { type Cell, horizonOf } from "../study/results.ts";
import { type Figure, panel, Plot } from "./canvas.ts";
import { logAxis } from "./log_axis.ts";
import type { Palette } from "./palette.ts";

const MOST_TICKS = 8;

export function horizonFigure(cells: readonly Cell[], palette: Palette): Figure {
  const series = cells.map(({ summary }) =>
    Object.entries(summary).filter(([metric]) => horizonOf(metric) !== undefined)
      .map(([metric, { mean, radius }]) => ({
        seconds: horizonOf(metric)!,
        mean,
        low: mean - radius,
        high: mean + radius,
      }))
  );
  type Point = typeof series[number][number];
  const times = series[0].map(({ seconds }) => seconds);
  const y = logAxis(
    "error at the horizon",
    series.flat().flatMap((
      { mean, low, high },
    ) => [mean, low > 0 ? Math.max(low, mean / 10) : mean / 3, high]),
  );
  const marks = series.map((points, i) => {
    const { color, symbol, dash } = palette(cells[i].method);
    // Methods stand a little apart, so that their intervals do not hide each other.
    const at = {
      x: "seconds",
      y: ({ mean }: Point) => y.place(mean),
      dx: (i - (cells.length - 1) / 2) * Math.min(3, 20 / cells.length),
    };
    const intervals = points.filter(({ high }) => Number.isFinite(high));
    return [
      Plot.ruleX(intervals, {
        x: at.x,
        dx: at.dx,
        y1: ({ low }: Point) => y.place(low),
        y2: ({ high }: Point) => y.place(high),
        stroke: color,
        strokeOpacity: 0.55,
      }),
      Plot.line(points, { ...at, stroke: color, strokeDasharray: dash }),
      Plot.dot(points, { ...at, r: 3.5, symbol, fill: color }),
    ];
  });
  return {
    name: "horizon",
    title: "Error against horizon",
    caption:
      `One variant of each method in the configuration ${
        cells[0].config
      }: the mean over seeds, with its 95% interval. ` +
      "An interval that reaches the axis may extend to zero. A mean is marked diverged if any start of any seed was.",
    panels: [panel({
      x: {
        type: "log",
        label: "horizon, s",
        domain: [times[0] / 1.25, times.at(-1)! * 1.25],
        ticks: times.filter((_, i) => i % Math.ceil(times.length / MOST_TICKS) === 0),
        tickFormat: String,
      },
      y: y.scale,
      key: cells.map((cell) => ({ label: variantLabel(cell), ...palette(cell.method) })),
      marks: [y.band, marks],
    })],
  };
}
