import type { Differentiable } from "../../model/slopes.ts";
import type { Sample } from "../../numerics/linear/regression.ts";

/** Where a model goes in free runs through the whole record. */
export interface Path {
  /** Each has a row after it. Neighbours that follow one another are of one run. */
  readonly rows: Int32Array;
  readonly states: Sample;
  readonly outputs: Sample;
  /** The measured outputs less the model's, in the user's units. NaN where one is missing. */
  readonly residuals: Sample;
}

/** A model whose noise is to be found. */
export interface Noisy {
  readonly dynamics: Differentiable;
  readonly path: Path;
  /**
   * For each entry of s, about how far a step disturbs it, where the outputs' noise is as large as
   * they are.
   */
  readonly disturbed: readonly number[];
  /**
   * The first entries of s may be integrators. For each: the output whose level it is, and whether
   * it is just that output in standard deviations.
   */
  readonly levels: readonly { readonly output: number; readonly isExact: boolean }[];
}
