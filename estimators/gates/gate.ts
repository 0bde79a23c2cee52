/** Predicts when the next state is unknown, by choosing among a mixture's operators. */
export interface Gate {
  /** Writes the state that follows the row `x`. Allocates nothing. */
  step(x: Float64Array, out: Float64Array): void;
  /** The index of the operator that counted most in the last step. */
  readonly leader: number;
}
