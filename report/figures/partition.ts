import { columnMeans } from "../../numerics/linear/matrix.ts";
import { groupBy } from "../../support/group_by.ts";
import type { Exhibit } from "../exhibit.ts";
import { type Figure, fitText, panel, Plot } from "./canvas.ts";
import { COLORS } from "./palette.ts";

const PAIRING =
  " Where responsibilities are compared, they are shown where their errors differ most.";

const MOST_POINTS = 2500;

/** Colours repeat, so each cluster takes the one whose other users are furthest away. */
function clusterColors(groups: readonly number[][][]): string[] {
  const middles = groups.map((points) => columnMeans(Float64Array.from(points.flat()), 2));
  const chosen: number[] = [];
  for (const [x, y] of middles) {
    const room = COLORS.map((_, color) =>
      Math.min(
        ...chosen.map((used, g) =>
          used === color ? Math.hypot(x - middles[g][0], y - middles[g][1]) : Infinity
        ),
      )
    );
    chosen.push(room.indexOf(Math.max(...room)));
  }
  return chosen.map((color) => COLORS[color]);
}

/** `across` and `up` are states. With a single state, `up` is the cluster's number. */
function partitionPanel(
  { label, states, labels, names }: Exhibit,
  [across, up]: readonly number[],
): string {
  const stride = Math.ceil(states.length / MOST_POINTS);
  const shown = states.map((_, i) => i).filter((i) => i % stride === 0);
  const groups = [...groupBy(shown, (i) => labels[i]).values()].map((rows) =>
    rows.map((i) => [states[i][across], states[i][up] ?? labels[i]])
  );
  const colors = clusterColors(groups);
  return panel({
    heading: label,
    width: 300,
    height: 290,
    marginLeft: 54,
    inset: 4,
    nice: true,
    x: { label: fitText(names[across], 200), ticks: 5 },
    y: { label: fitText(names[up] ?? "cluster", 200), ticks: 5 },
    marks: [
      // One path of round dots for each cluster is far smaller than a circle for each point.
      groups.map((points, g) =>
        Plot.line(points.flatMap((point) => [point, [NaN, NaN]]), {
          stroke: colors[g],
          strokeWidth: 4.2,
        })
      ),
      Plot.frame({ stroke: "#bbbbbb" }),
    ],
  });
}

export function partitionFigure(exhibits: readonly Exhibit[]): Figure {
  const d = exhibits[0].names.length;
  const views = d > 2 ? [[0, d - 1], [0, 1]] : [[0, 1]];
  const counts = exhibits.map(({ label, model }) =>
    exhibits.length > 1 ? `${model.clusters.length} by ${label}` : model.clusters.length
  );
  return {
    name: "partition",
    title: "The learned partition",
    caption:
      `Training states${d > 2 ? ", in two projections," : ""} coloured by their nearest cluster. ` +
      `Colours repeat among distant clusters.${exhibits.length > 1 ? PAIRING : ""} Clusters kept: ${
        counts.join("; ")
      }.`,
    panels: views.flatMap((view) => exhibits.map((exhibit) => partitionPanel(exhibit, view))),
  };
}
