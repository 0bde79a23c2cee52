import { groupBy } from "../../support/group_by.ts";
import { metricLabel, optionsLabel } from "../labels.ts";
import { byVariant, medianOf, parametersOf } from "../study/over_configs.ts";
import { type Cell, leadingMetrics } from "../study/results.ts";
import { type Figure, fitText, panel, PANEL_WIDTH, Plot, textWidth } from "./canvas.ts";
import { logAxis } from "./log_axis.ts";
import { MUTED, type Palette } from "./palette.ts";

interface Point {
  readonly cell: Cell;
  readonly parameters: number;
  readonly error: number;
}

const HEIGHT = 340;
const LABEL_SIZE = 10;

/** The points that nothing beats in both size and error, from the smallest. */
export function frontierOf<P extends Omit<Point, "cell">>(points: readonly P[]): P[] {
  const frontier: P[] = [];
  for (const point of points.toSorted((a, b) => a.parameters - b.parameters || a.error - b.error)) {
    if (point.error < (frontier.at(-1)?.error ?? Infinity)) frontier.push(point);
  }
  return frontier;
}

function frontierPanel(cells: readonly Cell[], metric: string, palette: Palette): string {
  const points = [...byVariant(cells).values()]
    .map((cells) => ({
      cell: cells[0],
      parameters: parametersOf(cells),
      error: medianOf(cells, metric),
    }))
    .filter(({ error }) => !Number.isNaN(error));
  const x = logAxis(
    "parameters",
    points.flatMap(({ parameters }) => [parameters / 1.1, parameters * 1.1]),
  );
  const y = logAxis(
    `${metricLabel(metric)} error`,
    points.flatMap(({ error }) => [error / 2, error]),
  );
  const at = {
    x: (point: Point) => x.place(point.parameters),
    y: (point: Point) => y.place(point.error),
  };
  const frontier = frontierOf(points);
  const methods = groupBy(points, ({ cell }) => cell.method);

  // Labels go below and to the left, where a frontier has no points. Crowded ones are left out.
  const share = (value: number, { domain }: Plot.ScaleOptions): number => {
    const [low, high] = domain as number[];
    return Math.log(value / low) / Math.log(high / low);
  };
  const label = ({ cell }: Point): string => fitText(optionsLabel(cell), 150);
  const pixel = (point: Point): [number, number] => [
    share(at.x(point), x.scale) * (PANEL_WIDTH - 80),
    (1 - share(at.y(point), y.scale)) * (HEIGHT - 56),
  ];
  const labelled: Point[] = [];
  for (const point of frontier.toReversed()) {
    const [right, top] = pixel(point);
    const width = 0.8 * textWidth(label(point)) + 6;
    const isUnder = ([left, down]: [number, number]): boolean =>
      left > right - width - 3 && left < right - 1 && down > top - 2 && down < top + LABEL_SIZE + 6;
    const crowded = points.map(pixel).some(isUnder) ||
      labelled.map(pixel).some(([left, down]) =>
        Math.abs(down - top) < LABEL_SIZE + 1 && left - right < width
      );
    if (right > width && !crowded) labelled.push(point);
  }

  return panel({
    height: HEIGHT,
    x: x.scale,
    y: y.scale,
    key: [...methods.keys()].map((method) => ({ label: method, ...palette(method) })),
    marks: [
      y.band,
      Plot.line(frontier, {
        ...at,
        curve: "step-after",
        stroke: MUTED,
        strokeWidth: 1,
        strokeDasharray: "4 3",
      }),
      [...methods].reverse().map(([method, points]) =>
        Plot.dot(points, {
          ...at,
          r: 4.2,
          symbol: palette(method).symbol,
          fill: palette(method).color,
          stroke: "white",
          strokeWidth: 0.6,
        })
      ),
      Plot.text(labelled, {
        ...at,
        text: label,
        textAnchor: "end",
        dx: -6,
        dy: 7,
        fontSize: LABEL_SIZE,
        fill: MUTED,
      }),
    ],
  });
}

export function frontierFigure(cells: readonly Cell[], palette: Palette): Figure {
  const configs = new Set(cells.map(({ config }) => config)).size;
  return {
    name: "frontier",
    title: "Error against parameter count",
    caption:
      `Each mark is a variant: its mean error over seeds${
        configs > 1 ? `, then the median over ${configs} configurations` : ""
      }. ` +
      "Lower left is better. Nothing is both smaller and more accurate than a variant on the dashed frontier.",
    panels: leadingMetrics(cells).map((metric) => frontierPanel(cells, metric, palette)),
  };
}
