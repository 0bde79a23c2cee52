import type { Model } from "../../model/model.ts";
import { toRows } from "../../numerics/linear/matrix.ts";
import type { Forecast } from "../../trajectories/forecast.ts";
import type { FlatEpisode, FlatRecording } from "../../trajectories/recording.ts";
import type { Stretch } from "../../trajectories/residuals.ts";
import { markup } from "../html.ts";
import { figuresMarkup, type Page, pageText } from "../page.ts";
import type { Grid } from "../tables/grid.ts";
import { htmlTable } from "../tables/html.ts";
import { type DrawnRun, runFigure } from "./figures/run.ts";

const MOST_RUNS = 4;

export interface ScoredRuns {
  readonly recording: FlatRecording;
  /** With their uncertainty. */
  readonly runs: readonly Forecast[];
  readonly stretches: readonly Stretch[];
  readonly grids: readonly Grid[];
}

function drawnRun(
  model: Model,
  recording: FlatRecording,
  { episode, row, states, uncertainty = [] }: Forecast,
): DrawnRun {
  const rows = (key: keyof FlatEpisode): number[][] => {
    const { length } = model[key];
    return length > 0
      ? toRows(recording.episodes[episode][key].subarray(0, (row + states.length) * length), length)
      : [];
  };
  return {
    shown: row + 1,
    measured: rows("states"),
    inputs: rows("inputs"),
    predicted: states.slice(1, uncertainty.length + 1),
    band: uncertainty,
  };
}

/** The page that draws a model's free runs on a file. */
export function scoreReport(
  model: Model,
  { recording, runs, stretches, grids }: ScoredRuns,
  { title, findings }: Pick<Page, "title" | "findings">,
): string {
  const figures = runs.slice(0, MOST_RUNS).map((run) =>
    runFigure(model, {
      ...drawnRun(model, recording, run),
      marked: stretches.filter(({ episode }) => episode === run.episode),
    }, {
      title: runs.length > 1 ? `The free run of episode ${run.episode + 1}` : "The free run",
      caption: "It is given the inputs, and no state after the warm-up.",
    })
  );
  return pageText({
    title,
    findings,
    lead: markup`${figuresMarkup(figures)}${grids.map(htmlTable)}`,
    sections: [],
  });
}
