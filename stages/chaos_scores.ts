// The scores that suit a chaotic system, whose long rollouts all lose track.

import { hasDiverged, studyBound } from "../model/divergence.ts";
import type { Model } from "../model/model.ts";
import { type Angle, difference, turnsFrom } from "../numerics/angles.ts";
import { columnDeviations, toRows } from "../numerics/linear/matrix.ts";
import { mean, rootMeanSquare } from "../numerics/statistics/descriptive.ts";
import { type Step, trueStep } from "../systems/step.ts";
import type { System } from "../systems/system.ts";
import { VALID } from "../estimators/validation/free_runs.ts";
import { stepOf } from "../trajectories/matching.ts";
import type { Trajectory } from "./rollout.ts";
import type { Sample } from "./sample.ts";

export const CHAOS_METRICS = ["valid-time", "exponent-error"] as const;

/** The steps until the RMS error over the states first passes half a standard deviation. */
export function stepsValid(
  { predicted, truth }: Trajectory,
  deviations: ArrayLike<number>,
  angles: readonly Angle[] = [],
): number {
  const lost = truth.findIndex((row, step) => {
    const errors = predicted[step] ? difference(predicted[step], row, angles) : [NaN];
    return step > 0 && !(rootMeanSquare(errors.map((error, j) => error / deviations[j])) <= VALID);
  });
  return (lost < 0 ? truth.length : lost) - 1;
}

/** The mean over the runs. `deviations` are those of the training states. */
export function validTime(
  runs: readonly Trajectory[],
  { dt, angles }: Pick<Sample, "dt" | "angles">,
  deviations: ArrayLike<number>,
): number {
  return dt * mean(runs.map((run) => stepsValid(run, deviations, angles)));
}

/**
 * The steps that are left to settle and that are measured, and the offset in standard deviations.
 */
const TWIN = { skipped: 1000, steps: 30_000, offset: 1e-6 };

/**
 * How fast a twin run drifts away, if it is drawn back after each step. Infinite if the run
 * diverges.
 */
function largestExponent(step: Step, { train, test, angles, dt }: Sample): number {
  const { dimension } = test;
  const deviations = columnDeviations(train.x, dimension).map((own) => own || 1);
  const bound = studyBound(train.y, dimension);
  const inputs = test.inputs && toRows(test.inputs, test.inputs.length * dimension / test.x.length);
  let state = [...test.x.subarray(0, dimension)];
  let direction = state.map(() => 1);
  let sum = 0;
  for (let k = 0; k < TWIN.skipped + TWIN.steps; k++) {
    const input = inputs?.[k % inputs.length];
    const twin = step(
      state.map((own, j) => own + TWIN.offset * deviations[j] * direction[j]),
      input,
    );
    state = step(state, input);
    if (hasDiverged(state, bound) || hasDiverged(twin, bound)) return Infinity;
    const gaps = difference(twin, state, angles).map((gap, j) =>
      gap / (TWIN.offset * deviations[j])
    );
    const growth = rootMeanSquare(gaps);
    if (growth === 0) return -Infinity;
    direction = gaps.map((gap) => gap / growth);
    if (k >= TWIN.skipped) sum += Math.log(growth);
    for (const { index, period } of angles) state[index] -= turnsFrom(0, state[index], period);
  }
  return sum / (TWIN.steps * dt);
}

/** The distance of the model's largest Lyapunov exponent from the system's, per unit of time. */
export function exponentError(model: Model, system: System, sample: Sample): number {
  const { dt } = sample;
  const steps = [stepOf(model, { states: system.states, dt }), trueStep(system, dt)];
  const [own, truth] = steps.map((step) => largestExponent(step, sample));
  return Number.isFinite(own) ? Math.abs(own - truth) : Infinity;
}
