// Each row's one-step error, so that a fault can be located.

import { type Model, sourceOf } from "../model/model.ts";
import type { ModelData } from "../model/model_data.ts";
import { NORMAL } from "../model/modes.ts";
import type { FlatRecording } from "./recording.ts";
import { singleSteps } from "./single_steps.ts";

/** One step's prediction of a row. Each list has a number for each state. */
export interface Residual {
  /** The episode's index. */
  readonly episode: number;
  /** The episode's row that was predicted. */
  readonly row: number;
  /** From the rows before. */
  readonly predicted: number[];
  /** The measurement less the prediction. NaN where it is missing. */
  readonly residual: number[];
  /** The residual in its own expected standard deviations. */
  readonly surprise: number[];
}

/**
 * The standard deviations that a step is expected to err by, from its 90% interval and any filter's
 * own.
 */
export function expectedDeviations(
  { assessment }: ModelData,
  interval: readonly number[],
  own: readonly number[] = [],
): number[] {
  // On clean data a few errors are far above the rest, and the 90% point would make them faults.
  const least = assessment?.performance.model.oneStep ?? [];
  return interval.map((width, j) => Math.max(width / NORMAL.interval, least[j] ?? 0, own[j] ?? 0));
}

/** From a prediction less its measurement. */
export function surprisesOf(errors: readonly number[], deviations: readonly number[]): number[] {
  return errors.map((error, j) => error === 0 ? 0 : -error / deviations[j]);
}

/** The recording has the model's columns. */
export function* residualsOf(model: Model, recording: FlatRecording): Generator<Residual> {
  const places = new Map(recording.episodes.map((episode, index) => [episode, index]));
  const { data } = sourceOf(model);
  for (const step of singleSteps(model, recording)) {
    const { episode, row, predicted, errors } = step;
    const deviations = expectedDeviations(data, step.interval(), step.filterDeviations?.());
    yield {
      episode: places.get(episode)!,
      row: row + 1,
      predicted: [...predicted],
      residual: errors.map((error) => 0 - error),
      surprise: surprisesOf(errors, deviations),
    };
  }
}

/** Rows of an episode, up to and with `last`. */
export interface Stretch {
  readonly episode: number;
  readonly first: number;
  readonly last: number;
  /** The largest size of a surprise in it. */
  readonly peak: number;
}

/**
 * Page's cumulative sum, of squared surprises beyond an allowance. One surprise of 6 passes the
 * limit, and so do six of 3 in a row. Normal errors do about once in ten million rows.
 */
const ALARM = { allowance: 4, limit: 30 };

/** Alarms this many rows apart are one. */
const JOINED = 20;

/** Where the measurements are not what the model expects. */
export function surprisingStretches(residuals: Iterable<Residual>): Stretch[] {
  const stretches: Stretch[] = [];
  let sum = 0;
  let open: Stretch | undefined;
  for (const { episode, row, surprise } of residuals) {
    const size = surprise.reduce((most, own) => Math.max(most, Math.abs(own) || 0), 0);
    if (open?.episode !== episode || sum === 0) {
      sum = 0;
      open = { episode, first: row, last: row, peak: 0 };
    }
    open = { ...open, last: row, peak: Math.max(open.peak, size) };
    sum = Math.max(0, sum + size * size - ALARM.allowance - 2 * Math.log(surprise.length));
    if (sum <= ALARM.limit) continue;
    sum = ALARM.limit;
    const before = stretches.at(-1);
    if (before?.episode === episode && open.first - before.last <= JOINED) {
      open = { ...open, first: before.first, peak: Math.max(before.peak, open.peak) };
      stretches.pop();
    }
    stretches.push(open);
  }
  return stretches;
}
