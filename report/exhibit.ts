import type { Model } from "../model/model.ts";
import type { Angle } from "../numerics/angles.ts";
import type { Trajectory } from "../stages/rollout.ts";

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
  readonly run: Trajectory;
  readonly angles: readonly Angle[];
}
