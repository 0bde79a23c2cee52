import { z } from "zod";
import { startNeeds } from "../model/create_runner.ts";
import { collect, Forecaster, type FreeRun, MAX_STEPS, type Rollout } from "../model/forecaster.ts";
import { type Model, sourceOf } from "../model/model.ts";
import { concatenate, hasValue, isWhole, toRows } from "../numerics/linear/matrix.ts";
import { countOf } from "../support/describe.ts";
import { InputError } from "../support/input_error.ts";
import {
  finiteNumber,
  OptionError,
  strictMap,
  validate,
  wholeNumber,
} from "../support/validate.ts";
import { extended } from "./made_inputs.ts";
import { madeStart } from "./made_start.ts";
import { checkAgainst, neededColumns } from "./matching.ts";
import { type FlatEpisode, lengthOf, type Recording } from "./recording.ts";

/** Options of {@link forecast}. */
export interface ForecastOptions {
  /** How many rows of each episode the model is shown. Default: its `delays` + 1. */
  readonly warmup?: number;
  /** How many rows to predict. Default: the rest of the episode. Without inputs, it may be more. */
  readonly steps?: number;
  /** Whether to start after each episode's last measured row, in place of a `warmup`. */
  readonly fromEnd?: boolean;
  /** Whether to give each step's uncertainty too. */
  readonly uncertainty?: boolean;
  /**
   * States by name, to start each episode's first row from, in place of a warm-up. Those that it
   * leaves out are at rest under that row's inputs. The recording's own states may then be NaN.
   */
  readonly start?: Readonly<Record<string, number>>;
  /** Whether each input keeps its last value where the recording has no later one. */
  readonly holdInputs?: boolean;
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
  holdInputs: z.boolean().optional(),
  start: z.record(z.string(), finiteNumber).optional(),
});

/** Where a run starts, and how far it goes. */
export interface RunPlan {
  readonly episode: number;
  readonly rows: FlatEpisode;
  /** The warm-up's first row, and its last. */
  readonly first: number;
  readonly row: number;
  readonly steps: number;
  /** Rows that end at the first one, and take the place of the warm-up. */
  readonly made?: readonly number[][];
}

/** Undefined if the episode has no room, from its row `first` on, for a warm-up and a step. */
export function planRun(
  model: Model,
  rows: FlatEpisode,
  options: ForecastOptions,
  first: number = 0,
): Omit<RunPlan, "episode"> | undefined {
  const { feedthrough } = model;
  const { delays, takesGaps, inputLag } = startNeeds(sourceOf(model));
  const length = lengthOf(rows, model);
  const isMeasured = (row: number): boolean =>
    (takesGaps ? hasValue : isWhole)(rows.states, model.states.length, row);
  const isDriven = (row: number): boolean => isWhole(rows.inputs, model.inputs.length, row);
  let warmup = options.fromEnd ? length : options.warmup ?? model.delays + 1;
  while (options.fromEnd && warmup > 0 && !isMeasured(warmup - 1)) warmup--;
  let row = options.start ? 0 : first - 1;
  let measuredRows = 0;
  let drivenRows = 0;
  const isWarm = (): boolean =>
    row >= first + warmup - 1 && measuredRows > delays &&
    drivenRows > Math.min(row - first, inputLag);
  if (options.start && !(length > 0 && isDriven(0))) return;
  while (!options.start && !isWarm()) {
    if (++row >= length) return;
    measuredRows = isMeasured(row) ? measuredRows + 1 : 0;
    drivenRows = isDriven(row) ? drivenRows + 1 : 0;
  }
  let known = row + 1;
  while (known < length && isDriven(known)) known++;
  const driven = model.inputs.length > 0 ? known - row - Number(feedthrough) : Infinity;
  const steps = Math.min(options.steps ?? length - 1 - row, driven);
  if (steps < 1) return;
  const held = [...rows.inputs.subarray(0, model.inputs.length)];
  return { rows, first, row, steps, made: options.start && madeStart(model, options.start, held) };
}

/** With the rows that a run needs past its end, where their inputs can be made. */
function withFuture(model: Model, rows: FlatEpisode, options: ForecastOptions): FlatEpisode {
  const { data, data: { layout } } = sourceOf(model);
  const { steps = 0, holdInputs, fromEnd, start, warmup = model.delays + 1 } = options;
  const holds = holdInputs || neededColumns(data).length === 0;
  if (model.inputs.length === 0 || !holds) return rows;
  checkSteps(steps);
  let shown = start ? 1 : fromEnd ? lengthOf(rows, model) : warmup;
  while (fromEnd && shown > 0 && !hasValue(rows.states, model.states.length, shown - 1)) shown--;
  return extended(rows, layout, {
    rows: shown <= lengthOf(rows, model) ? shown + steps : 0,
    holds,
  });
}

/**
 * Unless its start or its length is given, a run that ends with the inputs is followed by another.
 */
function plansIn(
  model: Model,
  rows: FlatEpisode,
  options: ForecastOptions,
): Omit<RunPlan, "episode">[] {
  const { steps, fromEnd, start } = options;
  const length = lengthOf(rows, model);
  const plans = [];
  for (let first = 0; first < length;) {
    const plan = planRun(model, rows, options, first);
    if (plan) plans.push(plan);
    if (steps !== undefined || fromEnd || start) break;
    const isDriven = (row: number): boolean => isWhole(rows.inputs, model.inputs.length, row);
    first = plan ? plan.row + plan.steps : first;
    while (first < length && isDriven(first)) first++;
    while (first < length && !isDriven(first)) first++;
  }
  return plans;
}

function checkSteps(steps: number): void {
  if (steps <= MAX_STEPS) return;
  throw new OptionError(
    ["steps"],
    `expected a whole number from 1 to ${MAX_STEPS}, found ${steps}`,
  );
}

/** Starts runs of one model. Each lasts until the next is started. */
export function runStarter(model: Model): (plan: Omit<RunPlan, "episode">) => FreeRun {
  const forecaster = new Forecaster(sourceOf(model));
  const width = model.states.length;
  return ({ rows: { states, inputs }, first, row, made }) => {
    if (!made) {
      const shown = toRows(states.subarray(first * width, (row + 1) * width), width);
      return forecaster.open(shown, inputs.subarray(first * model.inputs.length));
    }
    const held = made.slice(1).map(() => inputs.subarray(0, model.inputs.length));
    return forecaster.open(made, concatenate([...held, inputs]));
  };
}

/** The planned runs, each kept whole. */
export function runPlans(
  model: Model,
  plans: readonly RunPlan[],
  uncertainty?: boolean,
): Forecast[] {
  const start = runStarter(model);
  const width = model.states.length;
  return plans.map((plan) => {
    const { episode, rows, row, steps } = plan;
    checkSteps(steps);
    const measured = toRows(rows.states.subarray(row * width, (row + steps + 1) * width), width);
    return {
      ...collect(start(plan), [...plan.made?.[0] ?? measured[0]], { steps, uncertainty }),
      row,
      measured,
      episode,
    };
  });
}

/** A plan for each episode that is long enough. Throws if there is none. */
export function planRuns(model: Model, recording: Recording, options: ForecastOptions): RunPlan[] {
  const { delays } = startNeeds(sourceOf(model));
  const { warmup = model.delays + 1, steps, fromEnd, start } = validate(schema, options);
  if (start && (fromEnd || options.warmup !== undefined)) {
    throw new OptionError(
      ["start"],
      "a forecast from given states is shown no measured row. Leave one of the two out",
    );
  }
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
  const runs = checked.episodes.flatMap((rows, episode) =>
    plansIn(model, withFuture(model, rows, options), options).map((plan) => ({ ...plan, episode }))
  );
  if (runs.length > 0) return runs;
  if (start) {
    throw new InputError(
      "found nothing to predict. Give two rows or more that have every input, or a number of steps",
    );
  }
  if (fromEnd) {
    const needed = neededColumns(sourceOf(model).data);
    const future = needed.length > 0 && !options.holdInputs
      ? `Add rows that give ${
        needed.join(", ")
      } and leave the states blank, or give --hold-inputs and --steps`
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

/**
 * Runs a model freely on each episode that is long enough. It sees the states of the warm-up alone,
 * and the inputs throughout. Where an input is missing, the run ends, and
 * another starts after it.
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
  return runPlans(model, planRuns(model, recording, options), options.uncertainty);
}
