// The terms through which an input could move a state, on some rows of a record.

import type { Signals } from "../../model/runner.ts";
import { quantile } from "../../numerics/statistics/descriptive.ts";
import { spacedRows } from "../folds.ts";
import { LAGS } from "../lags.ts";

/** The time constants of the running means, in rows. Together they stand for any slow response. */
const MEMORIES = [4, 16, 64];

/** Of the state itself, and of each other one. */
const PAST_VALUES = { own: 4, other: 2 };

/** The numbers that all terms may have, and the rows that they get whatever that costs. */
const SIZE = { numbers: 6e6, leastRows: 600, mostRows: 6000 };

/** With more of these, products are left out. Their number grows with its square. */
const MOST_FACTORS = 40;

export type Family = "linear" | "late" | "product" | "wave";

export interface Term {
  readonly family: Family;
  /** The inputs that it reads. */
  readonly inputs: readonly number[];
  readonly values: Float64Array;
}

export interface Columns {
  readonly episodes: readonly Signals[];
  readonly states: number;
  readonly inputs: number;
  /** So many of the last inputs are the calendar's. */
  readonly waves: number;
  readonly feedthrough: boolean;
}

export interface Terms {
  readonly candidates: readonly Term[];
  /** Each input's own value. */
  readonly present: readonly Float64Array[];
  /** A state's next values, which may be missing, and what its past and the others' give. */
  problemOf(state: number): { readonly next: Float64Array; readonly past: Float64Array[] };
}

/** All episodes end to end, in standard deviations from the mean. */
function standardised(record: Columns, key: keyof Signals, column: number): Float64Array {
  const width = record[key];
  const values = Float64Array.from(
    record.episodes.flatMap((one) => [...one[key].filter((_, at) => at % width === column)]),
  );
  const known = values.filter((value) => !Number.isNaN(value));
  const mean = known.reduce((sum, value) => sum + value, 0) / known.length;
  const variance = known.reduce((sum, value) => sum + (value - mean) ** 2, 0) / known.length;
  const isConstant = !(variance > 1e-24 * mean * mean);
  return values.map((value) => isConstant ? 0 * value : (value - mean) / Math.sqrt(variance));
}

/**
 * `firsts` has the first row of each row's episode, where the mean is `start` or else that row's value.
 * A missing value changes nothing.
 */
function runningMean(
  values: Float64Array,
  firsts: Int32Array,
  { memory, start }: { memory: number; start?: number },
): Float64Array {
  let mean = 0;
  return values.map((value, row) => {
    if (row === firsts[row]) mean = start ?? (value || 0);
    return Number.isNaN(value) ? mean : mean += (value - mean) / memory;
  });
}

/** For each row, the value that was measured so many measurements before the latest. */
function pastValue(values: Float64Array, firsts: Int32Array, back: number): Float64Array {
  let recent: number[] = [];
  return values.map((value, row) => {
    if (row === firsts[row]) recent = [];
    if (!Number.isNaN(value) && recent.unshift(value) > back + 1) recent.pop();
    return recent.at(-1) ?? 0;
  });
}

/** For each row, the rows since a value was last measured. */
function agesOf(values: Float64Array): Float64Array {
  let age = 0;
  return values.map((value) => age = Number.isNaN(value) ? age + 1 : 0);
}

/** A value that follows a blank is harder to predict, and a few such errors would decide. */
function afterUsualPause(next: Float64Array, ages: Float64Array): Float64Array {
  const longest = quantile(ages.filter((_, i) => !Number.isNaN(next[i])), 0.75);
  return next.map((value, i) => ages[i] <= longest ? value : NaN);
}

export function termsOf(record: Columns): Terms {
  const lengths = record.episodes.map(({ states }) => states.length / record.states);
  const firsts = new Int32Array(lengths.reduce((sum, length) => sum + length, 0));
  let first = 0;
  for (const length of lengths) firsts.fill(first, first, first += length);
  const columnsOf = (key: keyof Signals): Float64Array[] =>
    Array.from({ length: record[key] }, (_, column) => standardised(record, key, column));
  const states = columnsOf("states");
  const inputs = columnsOf("inputs").map((values) => values.map((value) => value || 0));
  const given = inputs.length - record.waves;

  const longest = lengths.reduce((most, length) => Math.max(most, length), 0);
  const lags = Math.min(LAGS.longest, Math.floor(longest / 3));
  const hasProducts = given + states.length <= MOST_FACTORS;
  const count = given * lags + (hasProducts ? 2 * (given + states.length) ** 2 : 0);
  // An episode's first rows lack a past, and count only if there are no others.
  const skipped = Math.min(PAST_VALUES.own - 1, Math.floor(longest / 4));
  const usable = [...firsts.keys()].filter((row) =>
    firsts[row + 1] === firsts[row] && row - firsts[row] >= skipped &&
    states.some((values) => !Number.isNaN(values[row + 1]))
  );
  const most = Math.min(SIZE.mostRows, Math.max(SIZE.leastRows, SIZE.numbers / (count + 1)));
  const rows = spacedRows(usable.length, Math.floor(most)).map((k) => usable[k]);
  // Before an episode an input is at its mean. Its first value would make a step that could fit
  // anything.
  const at = (values: Float64Array, lag: number = 0): Float64Array => {
    const taken = new Float64Array(rows.length);
    for (let i = 0; i < rows.length; i++) {
      if (rows[i] - lag >= firsts[rows[i]]) taken[i] = values[rows[i] - lag];
    }
    return taken;
  };
  const meansOf = (values: Float64Array, start?: number): Float64Array[] =>
    MEMORIES.map((memory) => at(runningMean(values, firsts, { memory, start })));

  const candidates: Term[] = [];
  const pasts = states.map((values) =>
    Array.from({ length: PAST_VALUES.own }, (_, back) => at(pastValue(values, firsts, back)))
  );
  const factors = pasts.map(([values]) => ({ inputs: [] as number[], values }));
  inputs.forEach((values, input) => {
    const add = (family: Family, own: readonly Float64Array[]): number =>
      candidates.push(...own.map((values) => ({ family, inputs: [input], values })));
    const newest = at(values, -Number(record.feedthrough));
    if (input >= given) return add("wave", [newest]);
    const means = meansOf(values, 0);
    // An input that acts at once is not idle, even if that was not declared.
    add("linear", [...[-1, 0, 1].map((lag) => at(values, lag)), ...means]);
    add("late", Array.from({ length: lags }, (_, lag) => at(values, lag + 2)));
    factors.push(...[newest, means[0]].map((own) => ({ inputs: [input], values: own })));
  });
  for (const [k, one] of hasProducts ? factors.entries() : []) {
    for (const other of factors.slice(0, k + 1)) {
      const values = one.values.map((value, i) => value * other.values[i]);
      candidates.push({ family: "product", inputs: [...one.inputs, ...other.inputs], values });
    }
  }
  return {
    candidates,
    present: inputs.map((values) => at(values)),
    problemOf: (state) => ({
      next: afterUsualPause(at(states[state], -1), at(agesOf(states[state]))),
      past: [
        ...pasts.flatMap((own, j) => j === state ? own : own.slice(0, PAST_VALUES.other)),
        ...meansOf(states[state]),
      ],
    }),
  };
}
