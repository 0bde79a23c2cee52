// A run has diverged when a state is not finite, or is too far from where it should be. How far is
// too far depends on what is known about the run, and the three bounds stand here side by side.

import type { ModelData } from "./model_data.ts";
import { modeCount, spreadOverStates } from "./modes.ts";

/** Each state must stay within `reach` of `center`. */
export interface Bound {
  readonly center: ArrayLike<number>;
  readonly reach: ArrayLike<number>;
}

export function hasDiverged(state: ArrayLike<number>, { center, reach }: Bound): boolean {
  for (let j = 0; j < state.length; j++) {
    if (!(Math.abs(state[j] - center[j]) < reach[j])) return true;
  }
  return false;
}

function aboutZero(reach: ArrayLike<number>): Bound {
  return { center: new Float64Array(reach.length), reach };
}

/** For a forecast, which has no truth beside it: 10⁶ times the training data's range. */
export function forecastBound(
  { scaling: { offset, scale }, extent: { low, high }, modes }: ModelData,
): Bound {
  const reach = low.map((value, j) => 1e6 * scale[j] * Math.max(high[j] - value, 1));
  return modes
    ? {
      center: modes.means,
      reach: spreadOverStates(modes, [...reach.subarray(0, modeCount(modes))]).map((size) =>
        size || Infinity
      ),
    }
    : { center: low.map((value, j) => offset[j] + scale[j] * value), reach };
}

/** For a study, where one bound must serve every method and the system: 10⁹ times the largest. */
export function studyBound(training: Float64Array, dimension: number): Bound {
  const largest = training.reduce((most, value) => Math.max(most, Math.abs(value)), 1);
  return aboutZero(new Float64Array(dimension).fill(1e9 * largest));
}

/** A held-out run is of no use once it is this many standard deviations off. */
export const LOST_DEVIATIONS = 10;
