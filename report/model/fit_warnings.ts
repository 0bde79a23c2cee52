import type { Model } from "../../model/model.ts";
import { countOf } from "../../support/describe.ts";
import { countSteps, usableSteps } from "../../trajectories/embed.ts";
import { runEpisode } from "../../trajectories/forecast.ts";
import {
  columnOf,
  type FlatRecording,
  rowCount,
  sliceEpisode,
} from "../../trajectories/recording.ts";

/** With fewer steps than this, held-out errors are little more than guesses. */
const FEW_STEPS = 100;

/** How much of the training data is run freely, to see whether the model diverges. */
const CHECKED = { episodes: 20, rows: 2000 };

function divergedOnOwnData(model: Model, recording: FlatRecording): boolean {
  return recording.episodes.slice(0, CHECKED.episodes)
    .some((episode) =>
      runEpisode(model, sliceEpisode(recording, episode, [0, CHECKED.rows]), {})?.divergedAt !==
        undefined
    );
}

/**
 * Warnings of states that jump by nearly their whole range, which is a full turn, and are not
 * declared angles.
 */
export function undeclaredAngles(recording: FlatRecording): string[] {
  return recording.states.filter((name, j) => {
    const values = columnOf(recording, "states", j);
    const d = recording.states.length;
    const range = values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
    const jumps = recording.episodes.some(({ states }) =>
      states.some((value, at) => at % d === j && Math.abs(value - states[at - d]) > 0.8 * range)
    );
    return jumps && !recording.angles.includes(name) &&
      [2 * Math.PI, 360].some((turn) => range > 0.95 * turn && range < 1.001 * turn);
  }).map((name) => `"${name}" jumps by a full turn. If it is an angle, name it in --angles`);
}

/** What a user should know before trusting a model that was fitted to this recording. */
export function fitWarnings(model: Model, recording: FlatRecording): string[] {
  const steps = countSteps(usableSteps(recording, model));
  const run = model.candidates.find(({ chosen }) => chosen)?.freeRun;
  const rows = rowCount(recording);
  const unused = 1 - steps / (rows - recording.episodes.length * (model.delays + 1));
  return [
    steps < FEW_STEPS &&
    `only ${
      countOf(steps, "step")
    } to learn from. So few rows carry only a small model, and its errors are rough estimates`,
    unused > 0.5 &&
    `missing values leave only ${steps} usable steps in ${rows} rows. Leave sparse columns out with --state`,
    run && run.diverged > 0 &&
    `${
      Math.ceil(100 * run.diverged)
    }% of the held-out free runs diverged. Long forecasts may too; try a lower --degree`,
    divergedOnOwnData(model, recording) &&
    "a free run diverges on the training data itself. Trust only short forecasts, or try a lower --degree",
    ...undeclaredAngles(recording),
  ].filter((warning) => typeof warning === "string");
}
