import { z } from "zod";
import { hasDiverged, studyBound } from "../model/divergence.ts";
import type { Model } from "../model/model.ts";
import { turnsFrom } from "../numerics/angles.ts";
import { toRows } from "../numerics/linear/matrix.ts";
import {
  finiteNumber,
  listOf,
  OptionError,
  positiveNumber,
  strictMap,
  validate,
  wholeNumber,
} from "../support/validate.ts";
import { type Step, trueStep } from "../systems/step.ts";
import type { System } from "../systems/system.ts";
import { stepOf } from "../trajectories/matching.ts";
import type { Sample } from "./sample.ts";

/** Options of {@link rollout}. */
export interface RolloutOptions {
  /** The system that gives the true trajectories. */
  readonly system: System;
  /** The sample that the model was fitted to. */
  readonly sample: Sample;
  /** The times at which to compare, each rounded to a whole number of steps. */
  readonly horizons: readonly number[];
  /** Each start is a state, or the number of a test state. Default: five test states. */
  readonly starts?: readonly (readonly number[] | number)[];
}

/** Where the model and the system are after some time, from each start. */
export interface Horizon {
  /** The time. */
  readonly seconds: number;
  /** The model's states, which are NaN where it diverged. */
  readonly predicted: readonly number[][];
  /** The true states. */
  readonly truth: readonly number[][];
}

/** A free run beside the truth. `predicted` ends early where it diverged. */
export interface Trajectory {
  readonly predicted: readonly number[][];
  readonly truth: readonly number[][];
}

const MAX_STEPS = 10_000_000;
const DEFAULT_STARTS = 5;

export const rolloutShape = {
  horizons: listOf(positiveNumber, "times"),
  starts: listOf(
    z.union([wholeNumber(0), z.array(finiteNumber)], "a state, or the number of a test state"),
    "starts",
  ).optional(),
};

export function checkHorizons(
  horizons: readonly number[],
  { dt, mostSteps }: { dt: number; mostSteps: number },
): void {
  horizons.forEach((seconds, i) => {
    const steps = Math.round(seconds / dt);
    if (steps >= 1 && steps <= mostSteps) return;
    throw new OptionError(
      ["horizons", i],
      `expected a time of 1 to ${mostSteps} steps of ${dt}, found ${seconds}, which is ${steps} steps`,
    );
  });
}

/** Checks horizons and starts against the sample that they will meet. */
export function checkRollout(
  options: Pick<RolloutOptions, "horizons" | "starts">,
  sample: { dt: number; dimension: number; testStates: number },
): void {
  const { horizons, starts = [] } = validate(strictMap(rolloutShape), options);
  checkHorizons(horizons, { dt: sample.dt, mostSteps: MAX_STEPS });
  starts.forEach((start, i) => {
    if (typeof start === "number" ? start < sample.testStates : start.length === sample.dimension) {
      return;
    }
    throw new OptionError(
      ["starts", i],
      `expected a state of ${sample.dimension} numbers, or a test state's number below ${sample.testStates}, found ${
        JSON.stringify(start)
      }`,
    );
  });
}

/** Which of the runs to take, and which of their states to keep. */
export interface Extract {
  readonly starts?: number;
  readonly steps?: number;
  /** The others are left as holes. */
  readonly kept?: ReadonlySet<number>;
  /**
   * The system's runs from an earlier call that differed only in its model. Missing ones are added.
   */
  readonly truths?: number[][][];
}

/**
 * The model's and the system's trajectory from each start, as far as the last horizon. A driven
 * system gets the test set's inputs, in their order.
 */
export function trajectories(
  model: Model,
  options: RolloutOptions,
  extract: Extract = {},
): Trajectory[] {
  const { system, sample: { dt, angles, train, test }, ...rest } = options;
  const { dimension } = test;
  const testStates = test.x.length / dimension;
  checkRollout(rest, { dt, dimension, testStates });
  const steps = Math.min(Math.round(Math.max(...rest.horizons) / dt), extract.steps ?? Infinity);
  const bound = studyBound(train.y, dimension);
  const inputs = test.inputs && toRows(test.inputs, test.inputs.length / testStates);

  function iterate(
    step: Step,
    start: readonly number[],
    first: number,
  ): { states: number[][]; taken: number } {
    let state = [...start];
    const states = [state];
    for (let taken = 0; taken < steps; taken++) {
      state = step(state, inputs?.[(first + taken) % testStates]);
      if (hasDiverged(state, bound)) return { states, taken };
      for (const { index, period } of angles) state[index] -= turnsFrom(0, state[index], period);
      if (extract.kept?.has(taken + 1) ?? true) states[taken + 1] = state;
    }
    return { states, taken: steps };
  }

  const { truths = [] } = extract;
  const starts = rest.starts ??
    Array.from({ length: DEFAULT_STARTS }, (_, i) => Math.floor(i * testStates / DEFAULT_STARTS));
  return starts.slice(0, extract.starts).map((start, i) => {
    const first = typeof start === "number" ? start : 0;
    const state = typeof start === "number"
      ? Array.from(test.x.subarray(start * dimension, (start + 1) * dimension))
      : start;
    if (!truths[i]) {
      const { states, taken } = iterate(trueStep(system, dt), state, first);
      if (taken < steps) {
        throw new OptionError(
          ["starts", i],
          `the system itself diverges from here after ${taken + 1} steps`,
        );
      }
      truths[i] = states;
    }
    return {
      // A user's metric may change what it is given.
      truth: truths[i].map((row) => [...row]),
      predicted: iterate(stepOf(model, { states: system.states, dt }), state, first).states,
    };
  });
}

/** The steps that some horizons fall on. */
export function stepsAt(horizons: readonly number[], dt: number): Set<number> {
  return new Set(
    Array.isArray(horizons) ? horizons.map((seconds) => Math.round(seconds / dt)) : [],
  );
}

export function atHorizons(
  runs: readonly Trajectory[],
  { horizons, dt }: { horizons: readonly number[]; dt: number },
): Horizon[] {
  return horizons.map((seconds) => {
    const step = Math.round(seconds / dt);
    return {
      seconds,
      predicted: runs.map(({ predicted }) => predicted[step] ?? predicted[0].map(() => NaN)),
      truth: runs.map(({ truth }) => truth[step]),
    };
  });
}

/**
 * The rollout stage: runs the model freely beside the system. Angles are wrapped after each step.
 */
export function rollout(model: Model, options: RolloutOptions): Horizon[] {
  const kept = stepsAt(options.horizons, options.sample.dt);
  return atHorizons(trajectories(model, options, { kept }), {
    horizons: options.horizons,
    dt: options.sample.dt,
  });
}
