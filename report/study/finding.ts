import { median } from "../../numerics/statistics/descriptive.ts";
import { countOf, listText } from "../../support/describe.ts";
import { groupBy } from "../../support/group_by.ts";
import { formatError, formatRatio, metricLabel, typeset, variantLabel } from "../labels.ts";
import { contestsOf } from "../tables/grid.ts";
import { byVariant, firstContests, medianOf, tally } from "./over_configs.ts";
import { type Contest, leadingMetrics, type Results } from "./results.ts";

/** The comparison that a study is about: its first tally, or else its first comparison. */
export function leadingContests(results: Results): Contest[] {
  for (const { against, rows } of results.tables) {
    const contests = against
      ? contestsOf(results, rows.flatMap(({ cells }) => cells), against)
      : [];
    if (contests.length > 0) return contests;
  }
  const { contests, cells } = results;
  return firstContests(contests, cells.filter(({ method }) => method === contests[0]?.cell.method));
}

export function change(ratio: number): string {
  if (ratio === Infinity) return "finite where the baseline diverges";
  if (ratio === 0) return "infinite where the baseline's is not";
  return `${typeset(formatRatio(Math.max(ratio, 1 / ratio)))} ${ratio >= 1 ? "lower" : "higher"}`;
}

function verdict(contests: readonly Contest[]): string {
  const metrics = leadingMetrics(contests.map(({ cell }) => cell));
  const tallies = metrics.map((metric) => tally(contests, metric));
  const [win, loss, all] = (["win", "loss", "cells"] as const).map((key) =>
    tallies.reduce((sum, counts) => sum + counts[key], 0)
  );
  const methods = [...new Set(contests.map(({ cell }) => cell.method))].join(" and ");
  const changes = tallies.map(({ ratio }, i) =>
    `${change(ratio)} at ${metricLabel(metrics[i]).replace("one-step", "one step")}`
  );
  const fewSeeds = contests.every(({ cell }) => cell.trials.length < 6)
    ? " With fewer than six seeds, every test is a tie."
    : "";
  return `${methods} beats ${contests[0].baseline.method} in ${win} of ${
    countOf(all, "paired test")
  }, and loses ${loss || "none"}. ` +
    `At the median its error is ${changes.join(", and ")}.${fewSeeds}`;
}

/** A loop that costs at most this many times the reference's does as well. */
const LEVEL = 1.05;

function loopFindings({ cells }: Results): string[] {
  const controlled = cells.filter(({ summary }) => "control-ratio" in summary);
  return [...groupBy(controlled, ({ system }) => system)].map(([system, own]) => {
    const parts = [...byVariant(own)].map(([label, variants]) => {
      const ratios = variants.flatMap(({ trials }) =>
        trials.map(({ scores }) => scores["control-ratio"])
      );
      const level = ratios.filter((ratio) => ratio <= LEVEL).length;
      return {
        level,
        text: `${label} in ${level} of ${ratios.length} (median ${median(ratios).toPrecision(3)}×)`,
      };
    }).sort((a, b) => b.level - a.level);
    return `On ${system}, control costs at most 5% more than with the true equations for ${
      listText(parts.slice(0, 4).map(({ text }) => text))
    }.`;
  });
}

/** What the study found, the main point first. */
export function findings(results: Results): string[] {
  const contests = leadingContests(results);
  const best = [...groupBy(results.cells, ({ system }) => system)].map(([system, cells]) => {
    const error = (group: typeof cells): number => medianOf(group, "one-step");
    const lowest = [...byVariant(cells).values()].reduce((a, b) => error(b) < error(a) ? b : a);
    return `On ${system}, the lowest one-step error is ${typeset(formatError(error(lowest)))}, by ${
      variantLabel(lowest[0])
    }.`;
  });
  const loops = loopFindings(results);
  return [
    ...loops.length > 0 ? [loops.join(" ")] : [],
    ...contests.length > 0 ? [verdict(contests)] : [],
    ...best,
  ];
}
