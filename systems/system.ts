/** A box, by its middle and its reach along each state. */
export interface Box {
  /** The middle. */
  readonly center: readonly number[];
  /** Half the extent along each state. */
  readonly halfWidths: readonly number[];
}

/** An autonomous differential equation, ẋ = f(x). */
export interface System {
  /** The name of each state. */
  readonly states: readonly string[];
  /** The states that are angles in radians, so that a full turn makes no difference. */
  readonly angles?: readonly string[];
  /** Where samplers draw from unless told otherwise. */
  readonly domain?: Box;
  /** f(x) */
  field(x: readonly number[]): number[];
  /** ∂fᵢ/∂xⱼ, row by row. Only the Taylor predictor needs it. */
  jacobian?(x: readonly number[]): number[][];
  /** The state `dt` after x. Without it, one RK4 step stands for that. */
  flow?(x: readonly number[], dt: number): number[];
}
