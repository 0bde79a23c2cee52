import { countOf, listText } from "../../support/describe.ts";
import type { Evaluation } from "../../trajectories/evaluate.ts";
import { fileRowOf } from "../../files/sources.ts";
import type { Recording } from "../../trajectories/recording.ts";
import type { Stretch } from "../../trajectories/residuals.ts";
import type { Grid } from "../tables/grid.ts";
import { plainNumber, quantity } from "./quantities.ts";

export function scoreGrid(
  { freeRun, oneStep, coverage, horizons = [], steps, runs }: Evaluation,
  states: readonly string[],
  withCoverage?: boolean,
): Grid {
  const titles = [
    "free-run RMSE",
    "one-step RMSE",
    ...withCoverage ? ["within the 90% interval"] : [],
    ...horizons.map(({ steps }) => `${steps}-step RMSE`),
  ];
  return {
    name: "score",
    title: "state",
    note: `${countOf(steps, "step")} in ${countOf(runs, "free run")}.`,
    columns: titles.map((title) => ({ title })),
    rows: states.map((name, j) => ({
      label: name,
      entries: [
        quantity(freeRun[j], name),
        quantity(oneStep[j], name),
        ...withCoverage ? [`${Math.round(100 * coverage[j])}%`] : [],
        ...horizons.map(({ rmse }) => quantity(rmse[j], name)),
      ].map((text) => ({ text })),
    })),
  };
}

const MOST_LISTED = 5;

/** Names the most surprising ones, in their order. */
export function stretchWarnings(stretches: readonly Stretch[], recording: Recording): string[] {
  const worst = stretches.toSorted((a, b) => b.peak - a.peak).slice(0, MOST_LISTED);
  if (worst.length === 0) return [];
  const texts = stretches.filter((one) => worst.includes(one)).map(({ episode, first, last }) =>
    [...new Set([first, last])].map((row) => fileRowOf(recording, { episode, row })).join(" to ")
  );
  const more = stretches.length - worst.length;
  return [
    `the measurements surprise the model, by up to ${
      plainNumber(worst[0].peak, 2)
    } standard deviations, in row${/^\d+$/.test(texts.join()) ? "" : "s"} ${
      listText([...texts, ...more > 0 ? [countOf(more, "more stretch", "more stretches")] : []])
    }`,
  ];
}
