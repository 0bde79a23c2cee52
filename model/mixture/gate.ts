import type { OperatorSet } from "./operator_set.ts";

/** Predicts when the next state is unknown, by choosing among a mixture's operators. */
export interface Gate {
  readonly operatorSet: OperatorSet;
  /** The operator that had most say in the last step. */
  readonly leader: number;
  /** Writes the state that follows the row `x`. */
  step(x: Float64Array, out: Float64Array): void;
  /** The expected squared error of the last step, which was from `x`, before calibration. */
  variance(x: Float64Array): number;
  /** The cluster nearest to that `x`. */
  nearest(x: Float64Array): number;
}
