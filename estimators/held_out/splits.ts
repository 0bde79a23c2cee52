// Which rows are trained on, and which free runs judge the result. All candidates meet the same.

import { spacedRows } from "../folds.ts";
import { FOLDS } from "../selection/validation.ts";
import {
  afterHistory,
  isDriven,
  lengthOf,
  type Series,
  type Stretch,
  totalLength,
  typicalLength,
} from "./series.ts";

/** A forecast: it sees the rows from `from` to `now`, and predicts those after, up to `end`. */
export interface Run {
  readonly from: number;
  readonly now: number;
  readonly end: number;
}

export interface Split {
  readonly training: readonly Stretch[];
  readonly heldOut: readonly Stretch[];
  readonly runs: readonly Run[];
  /** Runs through whole records, training rows included. Only they can show a slow drift. */
  readonly longRuns: readonly Run[];
}

/** With more rows than this, one fold is held out. With fewer, each in turn. */
const PLENTY = 4000;

const WARM_UP = 50;
const RUNS = { ofFold: 8, ofSingleSplit: 32 };
const LONGEST = { usual: 256, ofBlock: 8192, ofRecord: 32_768 };

/** The parts of the stretches that lie between two counts of their rows. */
function between(stretches: readonly Stretch[], from: number, to: number): Stretch[] {
  let before = 0;
  return stretches.map((one) => {
    const shift = one.start - before;
    before += lengthOf(one);
    return { ...one, start: Math.max(one.start, from + shift), end: Math.min(one.end, to + shift) };
  }).filter((one) => lengthOf(one) > 0);
}

/** Contiguous blocks of rows, each as the stretches that it spans. */
function blocksOf(stretches: readonly Stretch[], count: number): Stretch[][] {
  const edge = (k: number): number => Math.floor(k * totalLength(stretches) / count);
  return Array.from({ length: count }, (_, k) => between(stretches, edge(k), edge(k + 1)));
}

/** Joins neighbours in one record. */
function joined(stretches: readonly Stretch[]): Stretch[] {
  const whole: Stretch[] = [];
  for (const one of stretches) {
    const last = whole.at(-1);
    if (last?.origin === one.origin && last.end === one.start) {
      whole[whole.length - 1] = { ...last, end: one.end };
    } else whole.push(one);
  }
  return whole;
}

function runFrom({ origin, end }: Stretch, row: number, warmUp: number, steps: number): Run {
  return { from: Math.max(origin, row - warmUp), now: row - 1, end: Math.min(end, row + steps) };
}

/** Runs from evenly spaced rows. Those from the start of a block go on to its end. */
function runsIn(blocks: readonly Stretch[][], count: number, warmUp: number): Run[] {
  return blocks.map((block) => afterHistory(block, warmUp)).flatMap((usable) => [
    ...evenRuns(usable, { count: 1, warmUp, steps: LONGEST.ofBlock }),
    ...evenRuns(usable, { count: Math.ceil(count / blocks.length), warmUp, steps: LONGEST.usual })
      .slice(1),
  ]);
}

/** Runs from evenly spaced rows of these stretches, of at most so many steps. */
export function evenRuns(
  stretches: readonly Stretch[],
  { count, warmUp, steps }: { count: number; warmUp: number; steps: number },
): Run[] {
  const total = totalLength(stretches);
  return Array.from(spacedRows(total, count), (first) => {
    const [rest] = between(stretches, first, total);
    return runFrom(rest, rest.start, warmUp, steps);
  });
}

/** The fold that holds the furthest swing of any state. */
function widestFold(
  { states, stateMoments: { means, deviations } }: Series,
  blocks: Stretch[][],
): number {
  const width = means.length;
  const swings = blocks.map((block) => {
    let most = 0;
    for (const { start, end } of block) {
      for (let at = start * width; at < end * width; at++) {
        most = Math.max(most, Math.abs(states[at] - means[at % width]) / deviations[at % width]);
      }
    }
    return most;
  });
  return swings.indexOf(Math.max(...swings)) % FOLDS;
}

/** The rows that a held-out run is shown first. */
export function warmUpOf({ stretches }: Series, delays: number): number {
  return Math.max(delays + 1, Math.min(WARM_UP + delays, Math.floor(typicalLength(stretches) / 6)));
}

export function splitSeries(series: Series, warmUp: number): Split[] {
  const { stretches } = series;
  const rows = totalLength(stretches);
  const isPlenty = rows > PLENTY;
  const perFold = isPlenty ? 4 : Math.max(1, Math.floor(rows / (FOLDS * LONGEST.usual)));
  const blocks = blocksOf(stretches, FOLDS * perFold);
  const longest = stretches.reduce((a, b) => lengthOf(b) > lengthOf(a) ? b : a);
  const longRuns = isDriven(series) && lengthOf(longest) > 2 * warmUp
    ? [runFrom(longest, longest.start + warmUp, warmUp, LONGEST.ofRecord)]
    : [];
  const folds = isPlenty
    ? [widestFold(series, blocks)]
    : Array.from({ length: FOLDS }, (_, k) => k);
  return folds.map((fold) => ({
    training: joined(blocks.filter((_, k) => k % FOLDS !== fold).flat()),
    runs: runsIn(
      blocks.filter((_, k) => k % FOLDS === fold),
      isPlenty ? RUNS.ofSingleSplit : RUNS.ofFold,
      warmUp,
    ),
    heldOut: afterHistory(blocks.filter((_, k) => k % FOLDS === fold).flat(), warmUp),
    longRuns,
  })).filter(({ runs }) => runs.length > 0);
}
