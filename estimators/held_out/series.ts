import type { Layout, ModelAngle } from "../../model/layout.ts";
import type { Columns } from "../../model/refined/filter.ts";
import type { Signals } from "../../model/runner.ts";
import { turnsFrom } from "../../numerics/angles.ts";
import { columnDeviations, columnMeans, isWhole } from "../../numerics/linear/matrix.ts";

/** The rows from `start` up to `end`, in an unbroken record that begins at `origin`. */
export interface Stretch {
  readonly origin: number;
  readonly start: number;
  readonly end: number;
}

export interface Moments {
  readonly means: Float64Array;
  readonly deviations: Float64Array;
}

/** All episodes end to end, in the user's units, with continuous angles and no missing value. */
export interface Series extends Signals {
  /** It names no angles, since they need no wrapping here. */
  readonly columns: Columns;
  readonly angles: readonly ModelAngle[];
  /** The states that are angles and go all the way round. */
  readonly rotating: readonly number[];
  readonly feedthrough: boolean;
  /** For each entry of `states`, 0 if it was missing and is interpolated. */
  readonly measured: Uint8Array;
  readonly stretches: readonly Stretch[];
  readonly stateMoments: Moments;
  readonly inputMoments: Moments;
}

/** A run is simulated across up to this many rows with a missing state. */
const LONGEST_HOLE = 8;

export function lengthOf({ start, end }: Pick<Stretch, "start" | "end">): number {
  return end - start;
}

export function totalLength(stretches: readonly Stretch[]): number {
  return stretches.reduce((sum, stretch) => sum + lengthOf(stretch), 0);
}

/** The length of the stretch that a random row lies in, on average. */
export function typicalLength(stretches: readonly Stretch[]): number {
  return stretches.reduce((sum, one) => sum + lengthOf(one) ** 2, 0) / totalLength(stretches);
}

/** Whether the plant has inputs. One without is autonomous, and moves from its start alone. */
export function isDriven({ columns }: Series): boolean {
  return columns.inputs.length > 0;
}

const AMPLE_VALUES = 50;

/** Whether there are so many values for each parameter that it hardly matters which are used. */
export function isAmple({ states }: Series, parameters: number): boolean {
  return states.length >= AMPLE_VALUES * parameters;
}

/** Without the rows that a model with so many delays needs behind it. */
export function afterHistory(stretches: readonly Stretch[], delays: number): Stretch[] {
  return stretches.map((one) => ({ ...one, start: Math.max(one.start, one.origin + delays) }))
    .filter((one) => lengthOf(one) > 1);
}

/**
 * Cuts an episode at missing inputs and long holes. Each piece starts and ends with a whole row.
 */
function piecesOf(episode: Signals, layout: Layout): Signals[] {
  const rowsOf = (key: keyof Signals, from: number, to: number): Float64Array =>
    episode[key].subarray(from * layout[key].length, to * layout[key].length);
  const bounds: [number, number][] = [];
  let isOpen = false;
  for (let row = 0; row < episode.states.length / layout.states.length; row++) {
    if (!isWhole(episode.inputs, layout.inputs.length, row)) isOpen = false;
    else if (isWhole(episode.states, layout.states.length, row)) {
      if (isOpen && row - bounds.at(-1)![1] <= LONGEST_HOLE) bounds.at(-1)![1] = row + 1;
      else bounds.push([row, row + 1]);
      isOpen = true;
    }
  }
  return bounds.filter(([from, to]) => to - from > 1)
    .map(([from, to]) => ({
      states: rowsOf("states", from, to),
      inputs: rowsOf("inputs", from, to),
    }));
}

/** Unwraps one column if it is an angle, and fills its holes with straight lines. */
function mend(states: Float64Array, width: number, j: number, angle?: ModelAngle): void {
  let last = j;
  let sum = states[j];
  for (let at = j + width; at < states.length; at += width) {
    if (Number.isNaN(states[at])) continue;
    if (angle) states[at] -= turnsFrom(states[last], states[at], angle.period);
    for (let hole = last + width; hole <= at; hole += width) {
      if (hole < at) {
        states[hole] = states[last] + (states[at] - states[last]) * (hole - last) / (at - last);
      }
      sum += states[hole];
    }
    last = at;
  }
  if (!angle) return;
  const turns = turnsFrom(angle.center, sum * width / states.length, angle.period);
  for (let at = j; at < states.length; at += width) states[at] -= turns;
}

function momentsOf(values: Float64Array, width: number): Moments {
  if (width === 0) return { means: new Float64Array(), deviations: new Float64Array() };
  const means = columnMeans(values, width);
  const deviations = columnDeviations(values, width)
    .map((deviation, j) =>
      deviation > 1e-14 * Math.abs(means[j]) ? deviation : Math.abs(means[j]) || 1
    );
  return { means, deviations };
}

export function createSeries(episodes: readonly Signals[], layout: Layout): Series {
  const { angles, feedthrough } = layout;
  const width = layout.states.length;
  const pieces = episodes.flatMap((episode) => piecesOf(episode, layout));
  const count = pieces.reduce((sum, { states }) => sum + states.length / width, 0);
  const states = new Float64Array(count * width);
  const inputs = new Float64Array(count * layout.inputs.length);
  const measured = new Uint8Array(states.length);
  const stretches: Stretch[] = [];
  for (const piece of pieces) {
    const start = stretches.at(-1)?.end ?? 0;
    stretches.push({ origin: start, start, end: start + piece.states.length / width });
    inputs.set(piece.inputs, start * layout.inputs.length);
    const own = states.subarray(start * width, start * width + piece.states.length);
    own.set(piece.states);
    own.forEach((value, at) => measured[start * width + at] = Number(!Number.isNaN(value)));
    for (let j = 0; j < width; j++) mend(own, width, j, angles.find(({ index }) => index === j));
  }
  const rotating = angles.filter(({ index, center, period }) =>
    states.some((value, at) => at % width === index && Math.abs(value - center) > 0.48 * period)
  );
  const stateMoments = momentsOf(states, width);
  // However often it turns, an angle is no less certain than one that is evenly spread.
  for (const { index, period } of rotating) stateMoments.deviations[index] = period / Math.sqrt(12);
  return {
    states,
    inputs,
    measured,
    stretches,
    angles,
    feedthrough,
    columns: { states: layout.states, inputs: layout.inputs, angles: [] },
    rotating: rotating.map(({ index }) => index),
    stateMoments,
    inputMoments: momentsOf(inputs, layout.inputs.length),
  };
}
