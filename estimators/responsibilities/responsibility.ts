/** How well a cluster predicts a batch of transitions. */
export interface Evidence {
  /** ‖e‖² for each transition, e being the error of the predicted state. */
  readonly squaredErrors: Float64Array;
  /** The cluster's residual variance σ², per state. */
  readonly variance: number;
  /** The number of states. */
  readonly outputs: number;
}

/**
 * How training transitions are shared among clusters: in proportion to the exponential of a score,
 * which starts as log π_g + log N(x; c_g, Σ_g).
 */
export interface Responsibility {
  /** Names the rule in messages. */
  readonly name: string;
  /**
   * Changes one cluster's scores in place. A score must not rise with the error or fall with its
   * starting value, because distant transitions are ruled out by their score at no error.
   * Without this method the partition ignores the predictor, which is then fitted only once.
   */
  weigh?(scores: Float64Array, evidence: Evidence): void;
}

/**
 * The key under which a `weigh` that adds offset − slope · ‖e‖² says so, for the kernels to do it.
 */
export const LINEAR: unique symbol = Symbol("linear in the squared error");

export type LinearResponsibility = NonNullable<Responsibility["weigh"]> & {
  [LINEAR]?(cluster: Omit<Evidence, "squaredErrors">): { offset: number; slope: number };
};
