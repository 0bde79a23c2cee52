// Makes a local predictor of a regression that picks its own functions.

import {
  basisOf,
  fittedRegression,
  type RegressionParameters,
} from "../../model/operators/fitted_regression.ts";
import type { Regression } from "../../model/regressions/regression.ts";
import { plainTrainer } from "../em/trainer.ts";
import type { Examples } from "../regressions/examples.ts";
import { spreadOf } from "./dictionary_edmd.ts";
import { forForecasts, koopmanEstimator } from "./koopman_fit.ts";
import type { LocalPredictor, WeightedTransitions } from "./local_predictor.ts";

/**
 * Rows with less than this share of the largest weight are left out, so a cluster costs only its
 * own.
 */
const NEGLIGIBLE = 1e-6;

/** Equal rows become one, so that it is their whole weight that makes one of them a centre. */
function examplesOf(data: WeightedTransitions, spread: Float64Array): Examples {
  const { x, y, center, weights, count, dimension, outputs } = data;
  const least = NEGLIGIBLE * weights.reduce((most, weight) => Math.max(most, weight));
  const kept: { row: number; weight: number; sums: number[] }[] = [];
  const bySum = new Map<number, typeof kept[number]>();
  for (let row = 0; row < count; row++) {
    if (!(weights[row] > least)) continue;
    const own = x.subarray(row * dimension, (row + 1) * dimension);
    const key = own.reduce((sum, value) => Math.PI * sum + value);
    let twin = bySum.get(key);
    if (!twin || own.some((value, j) => value !== x[twin!.row * dimension + j])) {
      kept.push(twin = { row, weight: 0, sums: Array(outputs).fill(0) });
      bySum.set(key, twin);
    }
    twin.weight += weights[row];
    for (let j = 0; j < outputs; j++) {
      twin.sums[j] += weights[row] * (y[row * outputs + j] - center[j]);
    }
  }
  const examples = {
    dimension,
    outputs,
    x: new Float64Array(kept.length * dimension),
    y: new Float64Array(kept.length * outputs),
    weights: Float64Array.from(kept, ({ weight }) => weight),
  };
  kept.forEach(({ row, weight, sums }, i) => {
    for (let j = 0; j < dimension; j++) {
      examples.x[i * dimension + j] = (x[row * dimension + j] - center[j]) / spread[j];
    }
    for (let j = 0; j < outputs; j++) examples.y[i * outputs + j] = sums[j] / weight;
  });
  return examples;
}

/** `regress` sees each column about the cluster's centre, in the cluster's standard deviations. */
export function regressionPredictor(
  name: string,
  regress: (examples: Examples) => Regression,
  featureCount: (dimension: number) => number,
): LocalPredictor {
  const predictor: LocalPredictor = koopmanEstimator((
    fitRows,
  ): LocalPredictor<RegressionParameters> => ({
    ...fittedRegression(name),
    featureCount,
    fit(data) {
      const spread = spreadOf(data);
      const local = { spread, regression: regress(examplesOf(data, spread)) };
      return { ...local, ...fitRows(basisOf(local), data) };
    },
    emTrainer: (data) => plainTrainer(forForecasts(predictor), data),
  }));
  return predictor;
}
