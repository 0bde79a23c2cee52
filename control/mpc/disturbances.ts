// The inputs that are measured and not set.

import { heldAt } from "./cost.ts";
import { DOUBTED } from "./estimator.ts";
import type { Plant } from "./plant.ts";

/**
 * To meet a disturbance's change is no restlessness, so moving costs less in that step: half, at so
 * many standard deviations. A change that comes unannounced may be noise, and counts for less.
 */
export const FEEDFORWARD = { foreseen: 0.05, unforeseen: 0.2 };

/** For each input that is measured, its values from now on. */
export type Forecasts = readonly (readonly number[] | undefined)[];

export function isSoundReading({ means, sizes }: Plant, input: number, value: number): boolean {
  return Math.abs(value - means.inputs[input]) < DOUBTED.absurd * sizes.inputs[input];
}

/** With the value before in the place of any that is missing or absurd. */
export function mended(
  plant: Plant,
  input: number,
  before: number,
  forecast: readonly number[] = [NaN],
): number[] {
  return forecast.map((value) => before = isSoundReading(plant, input, value) ? value : before);
}

/**
 * For each step, the share of the effort that a change costs. `applied` is the last row of inputs.
 */
export function easeOf(
  { sizes }: Plant,
  horizon: number,
  { forecasts, earlier, applied }: {
    forecasts: Forecasts;
    earlier?: Forecasts;
    applied: Float64Array;
  },
): Float64Array {
  const changeAt = (own: readonly number[] | undefined, k: number): number =>
    own ? heldAt(own, k) - heldAt(own, k - 1) : 0;
  return new Float64Array(horizon).map((_, k) =>
    1 / forecasts.reduce((sum, own, a) => {
      const foreseen = k > 0 ? changeAt(own, k) : changeAt(earlier?.[a], 1);
      const unforeseen = own && k === 0 ? own[0] - applied[a] - foreseen : 0;
      return sum + (foreseen / (FEEDFORWARD.foreseen * sizes.inputs[a])) ** 2 +
        (unforeseen / (FEEDFORWARD.unforeseen * sizes.inputs[a])) ** 2;
    }, 1)
  );
}
