// A controller on the true system, for comparing the models that it plans with.

import { z } from "zod";
import { byPlace } from "../trajectories/by_place.ts";
import { controllerOf } from "../control/mpc/controller.ts";
import { residualOf } from "../control/mpc/cost.ts";
import { controllerShape, targetSchema, tuningOf } from "../control/mpc/options.ts";
import { type Plant, plantOf } from "../control/mpc/plant.ts";
import { truePlant } from "../control/mpc/true_plant.ts";
import type { Model } from "../model/model.ts";
import { difference, turnsFrom } from "../numerics/angles.ts";
import { columnDeviations, columnMeans } from "../numerics/linear/matrix.ts";
import { rootMeanSquare } from "../numerics/statistics/descriptive.ts";
import { randomStream } from "../numerics/statistics/random.ts";
import {
  finiteNumber,
  nonNegativeNumber,
  OptionError,
  strictMap,
  wholeNumber,
} from "../support/validate.ts";
import { trueStep } from "../systems/step.ts";
import type { System } from "../systems/system.ts";
import type { Sample } from "./sample.ts";
import type { Scores } from "./score.ts";

export const loopSchema = strictMap({
  ...controllerShape,
  target: targetSchema,
  start: z.array(finiteNumber, "a state"),
  steps: wholeNumber(1, 100_000),
  noise: nonNegativeNumber.default(0),
  disturbance: targetSchema.optional(),
});

export type LoopOptions = z.output<typeof loopSchema>;

export interface Loop {
  /** The true states, from the start on. They end early if they run away. */
  readonly states: number[][];
  readonly inputs: number[][];
  /** The controller's own cost, of the true states, as the mean over the steps. */
  readonly cost: number;
  /** The targeted states' RMS error over the last quarter, in their own units. */
  readonly error: number;
}

export interface LoopSetting {
  readonly system: System;
  readonly sample: Sample;
  readonly options: LoopOptions;
  readonly seed: number;
}

/** Refuses options that do not suit the system. */
export function checkLoop({ states, inputs = [] }: System, options: LoopOptions): void {
  const { target, start, steps: _steps, noise: _noise, disturbance, ...tuning } = options;
  if (inputs.length === 0) {
    throw new OptionError([], "expected a system with inputs, found one without");
  }
  if (start.length !== states.length) {
    throw new OptionError(
      ["start"],
      `expected a number for each of ${states.join(", ")}, found ${start.length}`,
    );
  }
  const sizes = { states: states.map(() => 1), inputs: inputs.map(() => 1) };
  tuningOf({ states, inputs, sizes, angles: [], taps: [{ input: 0, lag: 0 }] }, tuning).goalsFor(
    target,
  );
  byPlace(inputs, disturbance, "disturbance");
}

/** The training data's moments, with its angles within one turn. */
function momentsOf(
  { train: { x, inputs, dimension }, angles }: Sample,
): Pick<Plant, "means" | "sizes"> {
  const states = x.slice();
  for (const { index, period } of angles) {
    for (let at = index; at < states.length; at += dimension) {
      states[at] -= turnsFrom(0, states[at], period);
    }
  }
  const width = inputs!.length / (x.length / dimension);
  const sizesOf = (values: Float64Array, count: number): number[] =>
    Array.from(columnDeviations(values, count), (size) => size || 1);
  return {
    means: {
      values: [...columnMeans(states, dimension)],
      inputs: [...columnMeans(inputs!, width)],
    },
    sizes: { states: sizesOf(states, dimension), inputs: sizesOf(inputs!, width) },
  };
}

/**
 * Runs the loop with a model, or without one on the true equations. Every controller of a sample
 * gets the same scales and the same noise, so that their costs compare.
 */
export function closeLoop({ system, sample, options, seed }: LoopSetting, model?: Model): Loop {
  const { target, start, steps, noise, disturbance, ...tuning } = options;
  const { dt, angles } = sample;
  const shared = { ...momentsOf(sample), angles, noise: start.map(() => noise) };
  const plant = model ? { ...plantOf(model), ...shared } : truePlant(system, dt, shared);
  const mpc = controllerOf(plant, tuning);
  const { rules, goalsFor } = tuningOf(plant, tuning);
  const goals = goalsFor(target);
  const added = byPlace(plant.inputs, disturbance, "disturbance");
  const advance = trueStep(system, dt);
  const { normal } = randomStream(seed, "loop noise");
  const states = [start];
  const inputs: number[][] = [];
  let cost = 0;
  for (let step = 0; step < steps; step++) {
    const input = mpc.step(states[step].map((value) => value + noise * normal()), target);
    const next = advance(states[step], input.map((value, a) => value + (added[a] ?? 0)));
    if (!next.every(Number.isFinite)) return { states, inputs, cost: Infinity, error: Infinity };
    for (const goal of goals) cost += residualOf(goal, next[goal.index]) ** 2;
    input.forEach((value, a) =>
      cost += rules.efforts[a] * (value - (inputs.at(-1) ?? input)[a]) ** 2
    );
    states.push(next);
    inputs.push(input);
  }
  const wanted = start.map((_, j) => goals.find(({ index }) => index === j)?.target ?? NaN);
  const errors = states.slice(-Math.ceil(steps / 4)).map((state) =>
    difference(state, wanted, angles)
  );
  const error = Math.hypot(
    ...goals.map(({ index }) => rootMeanSquare(errors.map((own) => own[index]))),
  );
  return { states, inputs, cost: cost / steps, error };
}

export const LOOP_METRICS: readonly string[] = ["control-cost", "control-ratio", "control-error"];

export function loopScores(setting: LoopSetting, model: Model): Scores {
  const { cost, error } = closeLoop(setting, model);
  const ratio = cost / closeLoop(setting).cost;
  const values = [cost, Number.isNaN(ratio) ? 1 : ratio, error];
  return Object.fromEntries(LOOP_METRICS.map((name, k) => [name, values[k]]));
}
