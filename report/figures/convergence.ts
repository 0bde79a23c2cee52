import type { Exhibit } from "../exhibit.ts";
import { type Figure, panel, Plot } from "./canvas.ts";
import { logAxis } from "./log_axis.ts";
import type { Palette } from "./palette.ts";

const SMALLEST_CHANGE = 1e-6;

/** Undefined if no fit iterated. */
export function convergenceFigure(
  exhibits: readonly Exhibit[],
  palette: Palette,
): Figure | undefined {
  const iterated = exhibits.filter(({ model }) => model.history.length > 1);
  if (iterated.length === 0) return;
  const key = iterated.map(({ label, method }) => ({
    label,
    ...palette(method),
    symbol: undefined,
  }));
  const changes = iterated.map(({ model: { history } }) =>
    history.slice(1).map((value, i) => Math.abs(value - history[i]))
  );
  const y = logAxis(
    "change in log-likelihood",
    changes.flat().map((change) => Math.max(change, SMALLEST_CHANGE)),
  );
  const marks = changes.map((values, i) => {
    const points = values.map((change, iteration) => [iteration + 1, y.place(change)]);
    const { color, dash } = key[i];
    return [
      Plot.line(points, { stroke: color, strokeDasharray: dash }),
      Plot.dot(points.slice(-1), { fill: color, r: 2.5 }),
    ];
  });
  const last = Math.max(2, ...changes.map(({ length }) => length));
  return {
    name: "convergence",
    title: "EM convergence",
    caption:
      "How much each iteration changed the total log-likelihood, up or down, in the restart that was kept. " +
      "A line ends at the tolerance or at the iteration limit. Fits with the same partition share a line.",
    panels: [
      panel({
        x: { label: "iteration", domain: [0, last], ticks: Math.min(6, last) },
        y: y.scale,
        key,
        marks: marks.reverse(),
      }),
    ],
  };
}
