// Inputs for the cells that are blank. No state is ever filled.

import { hasValue } from "../../numerics/linear/matrix.ts";
import { median, rootMeanSquare } from "../../numerics/statistics/descriptive.ts";
import type { FlatEpisode } from "../../trajectories/recording.ts";
import { JITTER, MOST_BRIDGED } from "../time/segments.ts";

/** Whether nearly all these steps are alike. */
export function isPeriodic(steps: ArrayLike<number>): boolean {
  const all = Float64Array.from(steps);
  const typical = median(all);
  const even = all.filter((step) => Math.abs(step / typical - 1) < JITTER);
  return all.length > 2 && even.length > 0.75 * all.length;
}

/** How a column's blanks are to be filled. */
export interface Filling {
  /** The longest run of them. */
  readonly most: number;
  /** Whether they keep the value before. Otherwise they lie on the line to the next. */
  readonly holds: boolean;
}

/**
 * Whether the values move more than they bend, so that a line between two is better than the first.
 */
function isSmooth(values: readonly number[]): boolean {
  const changesOf = (own: readonly number[]): number[] =>
    own.slice(1).map((value, k) => value - own[k]);
  const changes = changesOf(values);
  return rootMeanSquare(changesOf(changes)) < rootMeanSquare(changes);
}

/**
 * A switch, a category, or an input that mostly stands still holds its value. So does one that is
 * written only where it changes, or at a slower pace than the rows and not smooth.
 */
export function fillingOf(values: Float64Array, isCategory: boolean): Filling {
  const rows = [...values.keys()].filter((row) => !Number.isNaN(values[row]));
  const known = rows.map((row) => values[row]);
  const repeats = known.filter((value, k) => value === known[k - 1]).length;
  const holds = isCategory || new Set(known.slice(0, 1000)).size <= 2 || repeats >= rows.length / 2;
  if (rows.length >= values.length / 2) return { most: MOST_BRIDGED, holds };
  const steps = rows.slice(1).map((row, k) => row - rows[k]);
  if (!isPeriodic(steps)) {
    return repeats === 0 ? { most: Infinity, holds: true } : { most: MOST_BRIDGED, holds };
  }
  const most = Math.max(MOST_BRIDGED, (1 + JITTER) * median(steps));
  return {
    most: repeats === 0 && !isSmooth(known) ? Infinity : most,
    holds: holds || !isSmooth(known),
  };
}

/** Fills one input in place, and gives the rows. At an end, only measured rows are. */
export function fillInput(
  { states, inputs }: FlatEpisode,
  { input, length, most, holds }: Filling & { input: number; length: number },
): number[] {
  const width = inputs.length / length;
  const valueAt = (row: number): number =>
    row < 0 || row >= length ? NaN : inputs[row * width + input];
  const filled: number[] = [];
  for (let from = 0; from < length; from++) {
    let to = from;
    while (to < length && Number.isNaN(valueAt(to))) to++;
    const [before, after] = [valueAt(from - 1), valueAt(to)];
    const isInside = from > 0 && (to < length || most === Infinity);
    const isShort = to - from <= (from > 0 ? most : MOST_BRIDGED) && to - from < length;
    for (let row = from; isShort && row < to; row++) {
      if (!isInside && !hasValue(states, states.length / length, row)) continue;
      const share = holds || to === length ? 0 : (row - from + 1) / (to - from + 1);
      inputs[row * width + input] = from === 0
        ? after
        : share === 0
        ? before
        : before + share * (after - before);
      filled.push(row);
    }
    from = to;
  }
  return filled;
}
