// A model with some free numbers θ, and what is known while they are fitted.
//
// A filter keeps the model near the measurements, and θ is moved to shrink what surprises it. The
// filter's memory is the window: with a short one even a bad guess stays on track, and with an
// endless one the surprises are the errors of a free run.

import type { Tap } from "../../model/dynamics.ts";
import { spacedRows } from "../folds.ts";
import {
  isMeasured,
  lengthOf,
  measuredSpans,
  type Series,
  type Stretch,
  totalLength,
} from "../validation/series.ts";

export interface Tunable {
  /** The length of s. */
  readonly size: number;
  readonly taps: readonly Tap[];
  setValues(values: Float64Array): void;
  step(state: Float64Array, inputs: Float64Array): void;
  output(state: Float64Array, inputs: Float64Array, out: Float64Array): void;
  /** Of the last step or output: a row for each entry, by s and then by θ. */
  stepSlopes(out: Float64Array): void;
  outputSlopes(out: Float64Array): void;
  /** A guess of the state at a row, where a span starts. */
  stateAt(row: number): Float64Array;
}

/** The rows that are fitted. Each span has a start of its own. */
export interface Rows {
  readonly series: Series;
  readonly spans: readonly Stretch[];
}

export interface Estimate {
  readonly values: Float64Array;
  /** The rows over which the filter forgets. */
  readonly window: number;
  /** The variance of each output's surprises. */
  readonly noise: Float64Array;
  /** The usual size of each entry of s. */
  readonly scales: Float64Array;
  /** The state at the first row of each span, as far as it has been found. */
  readonly starts: ReadonlyMap<number, Float64Array>;
  /** If set, those are known to this share of the usual sizes. */
  readonly startError?: number;
}

/** A hole of so many times the usual distance between measurements ends a span. */
const LONG_HOLE = 10;

/** A long record is sampled in at least so many pieces. */
const PIECES = 4;

/** All of a series, or evenly spaced pieces of it with about so many values. */
export function rowsOf(series: Series, mostValues: number): Rows {
  const count = series.stretches.at(-1)?.end ?? 0;
  let measured = 0;
  for (let row = 0; row < count; row++) measured += Number(isMeasured(series, row));
  const spans = measuredSpans(series, LONG_HOLE * count / measured);
  const most = mostValues / series.columns.states.length;
  if (totalLength(spans) <= most) return { series, spans };
  const length = Math.ceil(most / PIECES);
  const pieces = spans.flatMap((span) =>
    Array.from({ length: Math.ceil(lengthOf(span) / length) }, (_, k) => {
      const start = span.start + k * length;
      return { ...span, start, end: Math.min(span.end, start + length) };
    })
  );
  const kept = spacedRows(pieces.length, Math.ceil(pieces.length * most / totalLength(pieces)));
  return { series, spans: Array.from(kept, (k) => pieces[k]) };
}

export function rowNumbers({ spans }: Rows): number[] {
  return spans.flatMap(({ start, end }) =>
    Array.from({ length: end - start }, (_, k) => start + k)
  );
}
