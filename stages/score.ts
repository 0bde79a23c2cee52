import type { Model } from "../estimators/model.ts";
import { distance } from "../numerics/angles.ts";
import { toRows } from "../numerics/matrix.ts";
import { mean } from "../numerics/statistics.ts";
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

/**
 * Scores a model. `one-step` is the mean distance over the test set, and `rollout-5s` the mean
 * distance at 5 s over the starts. A diverged start has infinite error and counts in `diverged-5s`.
 */
export function score(model: Model, { sample, horizons }: ScoreInputs): Scores {
  const errors = (predicted: readonly number[][], truth: readonly number[][]): number[] =>
    predicted.map((state, i) =>
      state.every(Number.isFinite) ? distance(state, truth[i], sample.angles) : Infinity
    );
  const { x, y, dimension } = sample.test;
  const predicted = toRows(x, dimension).map((state) => model.predict(state));
  const scores: Record<string, number> = {
    "one-step": mean(errors(predicted, toRows(y, dimension))),
  };
  for (const { seconds, predicted, truth } of horizons) {
    const atHorizon = errors(predicted, truth);
    scores[`rollout-${seconds}s`] = mean(atHorizon);
    scores[`diverged-${seconds}s`] = atHorizon.filter((error) => error === Infinity).length;
  }
  return { ...scores, "parameters": model.parameterCount, "clusters-kept": model.clusters.length };
}
