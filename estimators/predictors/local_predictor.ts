import type { FittedPredictor } from "../../model/operators/fitted_predictor.ts";
import type { Transitions } from "../transitions.ts";
import type { EmTrainer } from "./em_trainer.ts";

/** What one cluster is fitted to. The arrays are lent: neither change nor keep them. */
export interface WeightedTransitions extends Transitions {
  /** The cluster's responsibility for each transition, from 0 to 1. Many are exactly 0. */
  readonly weights: Float64Array;
  /** The cluster's centre among the rows of `x`. */
  readonly center: Float64Array;
}

/** A model of the dynamics near one cluster. */
export interface LocalPredictor<Parameters = unknown> extends FittedPredictor<Parameters> {
  /** Returns plain data: numbers, text, lists, maps and `Float64Array`s. */
  fit(data: WeightedTransitions): Parameters;
  /**
   * How many numbers it fits for each state, given the width of `x`. Default: that width plus 1.
   */
  featureCount?(dimension: number): number;
  /**
   * A faster way through EM's iterations than `fit` and `predict`, which still make the final
   * operators. `data` stays as it is until the trainer is released.
   */
  emTrainer?(data: Transitions): EmTrainer;
}
