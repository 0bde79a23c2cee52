// The stages for measurements, where held-out blocks of the data stand in for the equations.

import { type Model, sourceOf } from "../model/model.ts";
import type { Angle } from "../numerics/angles.ts";
import { InputError } from "../support/input_error.ts";
import { describeAngles } from "../trajectories/angles.ts";
import { usableSteps } from "../trajectories/embed.ts";
import { MOST_AUTO_DELAYS } from "../trajectories/embeddings.ts";
import { checkAgainst } from "../trajectories/matching.ts";
import { singleSteps } from "../trajectories/single_steps.ts";
import { planRun, runPlans } from "../trajectories/forecast.ts";
import {
  checkRecording,
  type FlatEpisode,
  type FlatRecording,
  lengthOf,
  rowCount,
  sliceEpisode,
} from "../trajectories/recording.ts";
import type { Trajectory } from "./rollout.ts";

/** One fold of a recording. */
export interface MeasuredSample {
  readonly dt: number;
  readonly angles: readonly Angle[];
  readonly train: FlatRecording;
  readonly test: FlatRecording;
}

const STARTS = 20;

/**
 * The most rows of the block that a run is shown. Only a state-space model uses more than its
 * delays.
 */
const WARM_UP = 50;

/** Holds out one of `folds` contiguous blocks of rows, counted from 0. Cuts make new episodes. */
export function holdOut(
  recording: FlatRecording,
  { fold, folds }: { fold: number; folds: number },
): MeasuredSample {
  const [start, end] = [fold, fold + 1].map((edge) =>
    Math.floor(edge * rowCount(recording) / folds)
  );
  const train: FlatEpisode[] = [];
  const test: FlatEpisode[] = [];
  let first = 0;
  for (const episode of recording.episodes) {
    const [from, to] = [start, end].map((row) => Math.max(0, row - first));
    train.push(
      sliceEpisode(recording, episode, [0, from]),
      sliceEpisode(recording, episode, [to, Infinity]),
    );
    test.push(sliceEpisode(recording, episode, [from, to]));
    first += lengthOf(episode, recording);
  }
  const part = (episodes: FlatEpisode[]): FlatRecording =>
    checkRecording({ ...recording, episodes: episodes.filter(({ states }) => states.length > 0) });
  return {
    dt: recording.dt,
    angles: describeAngles(recording),
    train: part(train),
    test: part(test),
  };
}

/**
 * The past rows kept before a test step. It is the same for all usual models, so they meet the same
 * steps.
 */
function lookback({ delays }: Model, test: FlatRecording): number {
  return Math.max(
    delays,
    Math.min(MOST_AUTO_DELAYS, Math.floor(rowCount(test) / test.episodes.length / 4)),
  );
}

/** The distance of each one-step prediction in the test block. */
export function measuredStepErrors(model: Model, sample: MeasuredSample): number[] {
  const test = checkAgainst(model, sample.test);
  return Array.from(
    singleSteps(model, test, lookback(model, test)),
    ({ errors }) => Math.hypot(...errors),
  );
}

/** Free runs from evenly spaced rows of the test block. */
export function measuredTrajectories(
  model: Model,
  sample: MeasuredSample,
  horizons: readonly number[],
): Trajectory[] {
  const test = checkAgainst(model, sample.test);
  const steps = Math.round(Math.max(...horizons) / sample.dt);
  const delays = lookback(model, test);
  const starts = usableSteps(test, { ...sourceOf(model).data.layout, delays }).flatMap((
    rows,
    episode,
  ) =>
    Array.from(rows).filter((row, k) => rows[k + steps - 1] === row + steps - 1).map((row) => ({
      episode,
      row,
    }))
  );
  if (starts.length === 0) {
    throw new InputError(
      `the held-out block has no ${
        delays + steps + 1
      } rows without a gap. Use shorter horizons or fewer folds`,
    );
  }
  const count = Math.min(STARTS, starts.length);
  const plans = Array.from({ length: count }, (_, i) => {
    const { episode, row } = starts[Math.floor(i * starts.length / count)];
    const first = Math.max(0, row - Math.max(delays, WARM_UP - 1));
    const rows = sliceEpisode(test, test.episodes[episode], [first, row + steps + 1]);
    return { ...planRun(model, rows, { warmup: row + 1 - first })!, episode };
  });
  return runPlans(model, plans).map(({ states, measured, divergedAt }) => ({
    predicted: states.slice(0, divergedAt),
    truth: measured,
  }));
}
