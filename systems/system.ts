/** A box, by its middle and its reach along each state. */
export interface Box {
  /** The middle. */
  readonly center: readonly number[];
  /** Half the extent along each state. */
  readonly halfWidths: readonly number[];
}

/** A differential equation, ẋ = f(x) or ẋ = f(x, u). */
export interface System {
  /** The name of each state. */
  readonly states: readonly string[];
  /** The name of each input, if it is driven. An input is held during a step. */
  readonly inputs?: readonly string[];
  /** The states that are angles in radians, so that a full turn makes no difference. */
  readonly angles?: readonly string[];
  /** Where samplers draw from unless told otherwise. */
  readonly domain?: Box;
  /** The range that an excitation covers. Default: −1 to 1. */
  readonly inputDomain?: Box;
  /** f(x, u) */
  field(x: readonly number[], u?: readonly number[]): number[];
  /** ∂fᵢ/∂xⱼ, row by row. Only the Taylor predictor needs it. */
  jacobian?(x: readonly number[]): number[][];
  /** The state `dt` after x. Without it, one RK4 step stands for that. */
  flow?(x: readonly number[], dt: number, u?: readonly number[]): number[];
}

/** The range of a system's inputs. */
export function inputDomainOf({ inputs = [], inputDomain }: System): Box {
  return inputDomain ?? { center: inputs.map(() => 0), halfWidths: inputs.map(() => 1) };
}
