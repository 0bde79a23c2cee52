import { z } from "zod";
import type { Rollout } from "../model/forecaster.ts";
import { type Model, sourceOf } from "../model/model.ts";
import { toRows } from "../numerics/linear/matrix.ts";
import { countOf } from "../support/describe.ts";
import { InputError } from "../support/input_error.ts";
import { OptionError, strictMap, validate, wholeNumber } from "../support/validate.ts";
import { checkAgainst } from "./matching.ts";
import { type FlatEpisode, lengthOf, type Recording } from "./recording.ts";

/** Options of {@link forecast}. */
export interface ForecastOptions {
  /** How many rows of each episode the model is shown. Default: as few as it needs. */
  readonly warmup?: number;
  /** How many rows to predict. Default: the rest of the episode. Without inputs, it may be more. */
  readonly steps?: number;
  /** Whether to start after each episode's last measured row, in place of a `warmup`. */
  readonly fromEnd?: boolean;
  /** Whether to give each step's uncertainty too. */
  readonly uncertainty?: boolean;
}

/** A free run from one episode's warm-up. Its first state is the warm-up's last row. */
export interface Forecast extends Rollout {
  /** The episode's index. */
  readonly episode: number;
  /** The episode's row of the first state. It is past the warm-up if that had missing values. */
  readonly row: number;
  /** The measured states from that row on, as far as the run and the episode both go. */
  readonly measured: number[][];
}

const schema = strictMap({
  warmup: wholeNumber(1).optional(),
  steps: wholeNumber(1).optional(),
  fromEnd: z.boolean().optional(),
  uncertainty: z.boolean().optional(),
});

const isWhole = (row: readonly number[] = []): boolean => !row.some(Number.isNaN);

/** Undefined if the episode has no room for a warm-up and a step. */
export function runEpisode(
  model: Model,
  episode: FlatEpisode,
  options: ForecastOptions,
): Omit<Forecast, "episode"> | undefined {
  const { delays, feedthrough } = model;
  const { fromEnd, uncertainty } = options;
  const hasInputs = model.inputs.length > 0;
  const states = toRows(episode.states, model.states.length);
  const inputs = hasInputs ? toRows(episode.inputs, model.inputs.length) : [];
  const warmup = fromEnd
    ? states.findLastIndex((values) => isWhole(values)) + 1
    : options.warmup ?? delays + 1;
  let row = -1;
  for (let whole = 0; row < warmup - 1 || whole <= delays;) {
    if (++row === states.length) return;
    whole = isWhole(states[row]) && isWhole(inputs[row]) ? whole + 1 : 0;
  }

  const unknown = inputs.findIndex((values, i) => i > row && !isWhole(values));
  const driven = hasInputs
    ? (unknown < 0 ? inputs.length : unknown) - row - Number(feedthrough)
    : Infinity;
  const steps = Math.min(options.steps ?? states.length - 1 - row, driven);
  if (steps < 1) return;
  return {
    ...model.rollout(states.slice(0, row + 1), { steps, uncertainty, inputs }),
    row,
    measured: states.slice(row, row + steps + 1),
  };
}

/**
 * Runs a model freely on each episode that is long enough. It sees the states of the warm-up alone,
 * and the inputs throughout. A run ends early where the inputs do.
 *
 * @example
 * ```ts
 * import { fit, forecast } from "@koopman/cw-edmd";
 * import assert from "node:assert";
 *
 * const halving = { episodes: [{ states: [[16], [8], [4], [2], [1]] }] };
 * const [{ states }] = forecast(fit(halving), halving, { warmup: 5, steps: 1 });
 * assert(Math.abs(states[1][0] - 0.5) < 1e-12);
 * ```
 */
export function forecast(
  model: Model,
  recording: Recording,
  options: ForecastOptions = {},
): Forecast[] {
  const { delays } = sourceOf(model).data.layout;
  const { warmup = delays + 1, steps, fromEnd } = validate(schema, options);
  if (fromEnd && options.warmup !== undefined) {
    throw new OptionError(
      ["warmup"],
      "a forecast from the end is shown every measured row. Leave one of the two out",
    );
  }
  if (warmup <= delays) {
    throw new OptionError(
      ["warmup"],
      `expected at least ${delays + 1} rows for ${countOf(delays, "delay")}, found ${warmup}`,
    );
  }
  const checked = checkAgainst(model, recording);
  const runs = checked.episodes.flatMap((rows, episode) => {
    const run = runEpisode(model, rows, options);
    return run ? [{ ...run, episode }] : [];
  });
  if (runs.length > 0) return runs;
  if (fromEnd) {
    const future = model.inputs.length > 0
      ? `Add rows that give ${model.inputs.join(", ")} and leave the states blank`
      : "Give a number of steps";
    throw new InputError(
      `found nothing to predict after the last measured row. ${future}. The last ${
        countOf(delays + 1, "measured row")
      } must have no missing value`,
    );
  }
  const longest = checked.episodes.reduce(
    (most, episode) => Math.max(most, lengthOf(episode, checked)),
    0,
  );
  const more = steps === undefined ? ", and then a row to predict or a number of steps" : "";
  throw new InputError(
    `too few rows: found ${longest} in the longest episode, and needed ${warmup} to warm up${more}. The last ${
      delays + 1
    } of the warm-up must have no missing value`,
  );
}
