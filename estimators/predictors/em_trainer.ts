import type { Gaussian } from "../../numerics/statistics/gaussian.ts";

/**
 * One cluster's responsibilities. Block b is the 16 transitions from 16 b on, and a block in which
 * all are 0 is left out.
 */
export interface Responsibilities {
  /** The blocks that remain, in any order. */
  readonly blocks: Int32Array;
  /** 16 values for each of them in turn. Those past the last transition are 0. */
  readonly weights: Float64Array;
  /** R = Σ r */
  readonly mass: number;
}

/** A cluster's model between two iterations, when EM needs only its errors. */
export interface LocalFit {
  /** Writes ‖e‖² for each transition of the listed blocks, and a finite number past the last. */
  squaredErrors(blocks: Int32Array, out: Float64Array): void;
}

/**
 * The key under which a `squaredErrors` can rule blocks out for less than their errors would cost.
 * It is on the function, so a fit that is copied with other errors does not keep it.
 */
export const SCREEN: unique symbol = Symbol("rules out blocks");

export type ScreenedErrors = LocalFit["squaredErrors"] & {
  /**
   * May drop from the list any block in which every ‖e‖² reaches that block's limit. The rest keep
   * their order, and their number is returned.
   */
  [SCREEN]?(blocks: Int32Array, limits: Float64Array): number;
};

/** Refits a predictor to one set of transitions, many times over. The arguments are lent. */
export interface EmTrainer {
  /** Must have the errors that the predictor's `fit` would, around the region's centre. */
  refit(responsibilities: Responsibilities, region: Gaussian): LocalFit;
  /**
   * Σ r u uᵀ with u = (1, x − the previous centre), row by row. Offer it if the coming `refit`
   * needs those sums anyway, and EM will not compute them again.
   */
  moments?(responsibilities: Responsibilities, previous: Gaussian): Float64Array;
  /** Called once, when EM has ended. */
  release?(): void;
}
