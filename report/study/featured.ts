// Figures of single fits cannot show every variant. These rules choose, and captions say how.

import { groupBy } from "../../support/group_by.ts";
import { medianOf } from "./over_configs.ts";
import type { Cell, Contest } from "./results.ts";

function maxBy<T>(items: readonly T[], ...scores: ((item: T) => number)[]): T {
  const isBetter = (a: T, b: T): boolean => {
    const score = scores.find((score) => score(a) !== score(b));
    return score !== undefined && score(a) > score(b);
  };
  return items.reduce((best, item) => isBetter(item, best) ? item : best);
}

const accuracy = (cell: Cell): number => -medianOf([cell], "one-step");

/** How many of degree and cluster count two cells share. */
function likeness(a: Cell, b: Cell): number {
  return ["degree", "clusters"].filter((key) => a.options[key] === b.options[key]).length;
}

/**
 * One variant of each method among the cells of one configuration, as alike as they can be. They
 * follow the leading method's variant that most methods share, and that gains most over its
 * baseline.
 */
export function featuredCells(cells: readonly Cell[], leading: readonly Contest[]): Cell[] {
  const contests = leading.filter(({ cell }) => cells.includes(cell));
  const peers = ({ cell }: Contest): number =>
    cells.filter((other) => likeness(cell, other) === 2).length;
  const anchor = contests.length > 0
    ? maxBy(contests, peers, ({ metrics }) => metrics["one-step"].ratio).cell
    : maxBy(cells, accuracy);
  return [...groupBy(cells, ({ method }) => method).values()]
    .map((variants) =>
      variants.includes(anchor)
        ? anchor
        : maxBy(variants, (cell) => likeness(cell, anchor), accuracy)
    );
}

/**
 * The mixtures whose partitions to show: the first method that is compared with another
 * responsibility, where the two differ most, and then the most accurate featured mixture.
 */
export function partitionCells(
  cells: readonly Cell[],
  contests: readonly Contest[],
  featured: readonly Cell[],
): Cell[] {
  const isMixture = ({ trials }: Cell): boolean => trials[0].scores["clusters-kept"] > 1;
  const ablations = contests.filter(({ cell, baseline }) =>
    cells.includes(cell) && isMixture(cell) && isMixture(baseline) &&
    cell.options.responsibility !== baseline.options.responsibility
  );
  const mixtures = featured.filter(isMixture).sort((a, b) => accuracy(b) - accuracy(a));
  if (ablations.length === 0) return mixtures.slice(0, 3);
  const first = ablations.filter(({ cell }) => cell.method === ablations[0].cell.method);
  const { cell, baseline } = maxBy(first, ({ metrics }) => metrics["one-step"].ratio);
  return [
    cell,
    baseline,
    ...mixtures.slice(0, 1).filter(({ method }) =>
      method !== cell.method && method !== baseline.method
    ),
  ];
}
