import type { Model } from "../model/model.ts";
import type { Angle } from "../numerics/angles.ts";
import type { Loop } from "../stages/closed_loop.ts";
import type { Trajectory } from "../stages/rollout.ts";

/** A report takes no more of a free run than this. */
export const MOST_DRAWN_STEPS = 100_000;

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
  /**
   * Where the pipeline closes a loop: with this model and on the true equations, and each state's
   * target.
   */
  readonly control?: {
    readonly loop: Loop;
    readonly reference: Loop;
    /**
     * For each state: its target at each step, of which the last is held, and its finite limits.
     */
    readonly targets: readonly (readonly number[] | undefined)[];
    readonly limits: readonly (readonly number[] | undefined)[];
  };
}
