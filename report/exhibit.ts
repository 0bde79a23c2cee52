import type { Model } from "../estimators/model.ts";
import type { Angle } from "../numerics/angles.ts";

/** One fit, with what it takes to draw it. */
export interface Exhibit {
  readonly label: string;
  /** Decides its colour. */
  readonly method: string;
  readonly model: Model;
  /** The names of the states. */
  readonly names: readonly string[];
  readonly dt: number;
  /** The training states. */
  readonly states: readonly number[][];
  /** The nearest cluster at each of them. */
  readonly labels: readonly number[];
  /** A free run beside the truth. `predicted` ends early where it diverged. */
  readonly run: { readonly predicted: readonly number[][]; readonly truth: readonly number[][] };
  readonly angles: readonly Angle[];
}
