import type { Transitions } from "./transitions.ts";

/** What one cluster is fitted to. The arrays are lent: neither change nor keep them. */
export interface WeightedTransitions extends Transitions {
  /** The cluster's responsibility for each transition, from 0 to 1. Many are exactly 0. */
  readonly weights: Float64Array;
  /** The cluster's centre among the rows of `x`. */
  readonly center: Float64Array;
}

/** The half of a {@link LocalPredictor} that a fitted model needs. */
export interface FittedPredictor<Parameters = unknown> {
  /** Names the predictor in messages and model files. */
  readonly name: string;
  /** Writes the next state of each row of `x` to `out`. Both are flat, row after row. */
  predict(parameters: Parameters, x: Float64Array, out: Float64Array): void;
  /** How many fitted numbers the parameters hold. */
  parameterCount(parameters: Parameters): number;
  /**
   * φᵀ (Φᵀ W Φ)⁻¹ φ at the one row `x`, for a predictor that is linear in features φ. It tells how
   * far the fit extrapolates. Without it, that is judged by the distance from the centre.
   */
  leverage?(parameters: Parameters, x: Float64Array): number;
}

/** A model of the dynamics near one cluster. */
export interface LocalPredictor<Parameters = unknown> extends FittedPredictor<Parameters> {
  /** Returns plain data: numbers, text, lists, maps and `Float64Array`s. */
  fit(data: WeightedTransitions): Parameters;
  /**
   * How many numbers it fits for each state, given the width of `x`. Default: that width plus 1.
   */
  featureCount?(dimension: number): number;
}
