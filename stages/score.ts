import type { Model } from "../model/model.ts";
import { type Angle, distance } from "../numerics/angles.ts";
import { toRows } from "../numerics/linear/matrix.ts";
import { mean } from "../numerics/statistics/descriptive.ts";
import { stepOf } from "../trajectories/matching.ts";
import type { Horizon } from "./rollout.ts";
import type { Sample } from "./sample.ts";

/** Values by the name of their metric. */
export type Scores = Readonly<Record<string, number>>;

/** What a model is scored on. */
export interface ScoreInputs {
  /** The sample that it was fitted to. */
  readonly sample: Sample;
  /** What its rollout gave. */
  readonly horizons: readonly Horizon[];
}

/** The distance of each one-step prediction on the test set. */
export function stepErrors(model: Model, sample: Sample): number[] {
  const { test: { x, y, inputs, dimension }, angles } = sample;
  const step = stepOf(model, sample);
  const truth = toRows(y, dimension);
  const held = inputs && toRows(inputs, inputs.length / truth.length);
  return toRows(x, dimension).map((state, i) => distance(step(state, held?.[i]), truth[i], angles));
}

export function scoresFrom(
  model: Model,
  { oneStep, horizons, angles }: {
    oneStep: readonly number[];
    horizons: readonly Horizon[];
    angles: readonly Angle[];
  },
): Scores {
  const orDiverged = (error: number): number => Number.isNaN(error) ? Infinity : error;
  const scores: Record<string, number> = { "one-step": mean(oneStep.map(orDiverged)) };
  for (const { seconds, predicted, truth } of horizons) {
    const errors = predicted.map((state, i) => orDiverged(distance(state, truth[i], angles)));
    scores[`rollout-${seconds}s`] = mean(errors);
    scores[`diverged-${seconds}s`] = errors.filter((error) => error === Infinity).length;
  }
  return { ...scores, "parameters": model.parameterCount, "clusters-kept": model.clusters.length };
}

/**
 * The score stage. `one-step` is the mean distance over the test set, and `rollout-5s` the mean
 * distance at 5 s over the starts. A diverged start has infinite error and counts in `diverged-5s`.
 *
 * @example
 * ```ts
 * import { aggregate, duffing, edmd, fit, rollout, sample, score } from "@koopman/cw-edmd";
 * import assert from "node:assert";
 *
 * const scores = [1, 2, 3].map((seed) => {
 *   const data = sample(duffing, { sampler: "uniform", n: 500, dt: 0.05, seed });
 *   const model = fit(data.train, { predictor: edmd({ degree: 3 }), clusters: 4, seed });
 *   const horizons = rollout(model, { system: duffing, sample: data, horizons: [1, 5] });
 *   return score(model, { sample: data, horizons });
 * });
 * assert(aggregate(scores)["rollout-5s"].mean < 0.01);
 * ```
 */
export function score(model: Model, { sample, horizons }: ScoreInputs): Scores {
  return scoresFrom(model, { oneStep: stepErrors(model, sample), horizons, angles: sample.angles });
}
