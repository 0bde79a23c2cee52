// Which rows are held out, and which free runs judge a model on them. All families meet the same.

import { spacedRows } from "../folds.ts";
import { SPLITS } from "./policy.ts";
import {
  afterHistory,
  isDriven,
  isMeasured,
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

/** Held-out rows. Scores are kept by group, so that chance can be told from a real difference. */
export interface Block extends Stretch {
  readonly group: number;
}

export interface Split {
  readonly blocks: readonly Block[];
  /** They lie within the blocks. */
  readonly runs: readonly Run[];
  /** They come from far before a block, and count only within it. Only they show a slow drift. */
  readonly longRuns: readonly Run[];
}

export interface HeldOut {
  readonly series: Series;
  readonly splits: readonly Split[];
  /** The rows that a run is shown first. */
  readonly warmUp: number;
}

/** The parts of the stretches that lie between two counts of their rows. */
function between(stretches: readonly Stretch[], from: number, to: number): Stretch[] {
  let before = 0;
  return stretches.map((one) => {
    const shift = one.start - before;
    before += lengthOf(one);
    return { ...one, start: Math.max(one.start, from + shift), end: Math.min(one.end, to + shift) };
  }).filter((one) => lengthOf(one) > 0);
}

/** A run whose first prediction is of `row`, or of the next row that follows a measured one. */
function runFrom(
  series: Series,
  { origin, end }: Stretch,
  row: number,
  { warmUp, steps }: { warmUp: number; steps: number },
): Run {
  let now = row - 1;
  while (now < end - 2 && !isMeasured(series, now)) now++;
  return { from: Math.max(origin, now + 1 - warmUp), now, end: Math.min(end, now + 1 + steps) };
}

/** Runs from evenly spaced rows of these stretches, of at most so many steps. */
export function evenRuns(
  series: Series,
  stretches: readonly Stretch[],
  options: { count: number; warmUp: number; steps: number },
): Run[] {
  let k = 0;
  let before = 0;
  return Array.from(spacedRows(totalLength(stretches), options.count), (place) => {
    while (place >= before + lengthOf(stretches[k])) before += lengthOf(stretches[k++]);
    return runFrom(series, stretches[k], stretches[k].start + place - before, options);
  });
}

/** The rows that a held-out run is shown first, where a model may need so many delays. */
export function warmUpOf({ stretches }: Series, delays: number): number {
  const affordable = Math.floor(typicalLength(stretches) * SPLITS.mostWarmUpShare);
  return Math.max(delays + 1, Math.min(SPLITS.warmUp + delays, affordable));
}

/**
 * The counts of rows at which so many blocks begin and end. Where a block has room for any episode,
 * no episode is cut. Each has disturbances of its own, and a model that has seen a part of one
 * could tell it by an input's level, and so gain by what it has learnt by heart.
 */
function blockEdges(stretches: readonly Stretch[], count: number): number[] {
  const rows = totalLength(stretches);
  const even = Array.from({ length: count + 1 }, (_, k) => Math.floor(k * rows / count));
  if (stretches.some((one) => lengthOf(one) > rows / count)) return even;
  let edge = 0;
  let next = 0;
  return even.map((wanted) => {
    while (next < stretches.length && edge + lengthOf(stretches[next]) / 2 < wanted) {
      edge += lengthOf(stretches[next++]);
    }
    return edge;
  });
}

/**
 * The held-out blocks of each split: every fold in turn, or for a long record only one. With a
 * `shift` of 1, the blocks of the fold after each, which that split is fitted to.
 */
export function heldOutBlocks({ stretches }: Series, shift: number = 0): Block[][] {
  const rows = totalLength(stretches);
  const { folds, blocks, isSingle } = SPLITS.bySize.find(({ most }) => rows <= most)!;
  const edges = blockEdges(stretches, folds * blocks);
  return (isSingle ? [folds >> 1] : [...Array(folds).keys()]).map((fold) =>
    Array.from({ length: blocks }, (_, k) => {
      const place = k * folds + (fold + shift) % folds;
      const group = isSingle ? k % folds : place;
      return between(stretches, edges[place], edges[place + 1]).map((one) => ({ ...one, group }));
    }).flat()
  );
}

/** For each split, rows that its models were fitted to, in place of those that it holds out. */
export function fittedRows(heldOut: HeldOut): HeldOut {
  const [first, ...others] = heldOut.splits;
  const splits = others.length > 0
    ? [...others, first]
    : [{ blocks: heldOutBlocks(heldOut.series, 1)[0], runs: [], longRuns: [] }];
  return { ...heldOut, splits };
}

/** How long the long runs may be. Only a plant with inputs has a drift for a lead to show. */
export function longRunLimits(series: Series): typeof SPLITS.longRuns.driven {
  return SPLITS.longRuns[isDriven(series) ? "driven" : "free"];
}

function longRunsTo(series: Series, blocks: readonly Block[], warmUp: number): Run[] {
  const { lead, scored, steps: most } = longRunLimits(series);
  const runs: Run[] = [];
  for (const block of blocks) {
    const last = runs.at(-1);
    const end = Math.min(block.end, block.start + scored);
    if (
      last && last.from >= block.origin && end - last.now <= lead + scored &&
      block.start - last.end <= lead
    ) {
      runs[runs.length - 1] = { ...last, end };
      continue;
    }
    const first = Math.max(block.origin + warmUp, block.start - lead);
    runs.push(runFrom(series, { ...block, end }, first, { warmUp, steps: Infinity }));
  }
  const steps = runs.reduce((sum, { now, end }) => sum + end - now, 0);
  const count = Math.ceil(runs.length * most / steps);
  return Array.from(spacedRows(runs.length, count), (k) => runs[k]);
}

export function splitSeries(series: Series, warmUp: number): Split[] {
  const all = heldOutBlocks(series);
  return all.map((blocks) => {
    const usable = afterHistory(blocks, warmUp);
    const steps = Math.min(SPLITS.usualRun, typicalLength(usable));
    const count = Math.min(
      Math.ceil(SPLITS.steps / all.length / steps),
      Math.max(SPLITS.mostOverlap * totalLength(usable) / steps, usable.length),
    );
    const runs = evenRuns(series, usable, {
      count: Math.ceil(count),
      warmUp,
      steps: SPLITS.usualRun,
    });
    // Where the plant can be predicted only briefly, these give enough errors to choose by.
    const brief = steps > 2 * SPLITS.briefRun
      ? evenRuns(series, usable, {
        count: Math.min(SPLITS.briefRuns / all.length, Math.ceil(totalLength(usable) / 4)),
        warmUp,
        steps: SPLITS.briefRun,
      })
      : [];
    // Without a lead, a long run in a short block would be just one more usual run, at far more
    // weight.
    const isLong = isDriven(series)
      ? typicalLength(series.stretches) > SPLITS.usualRun / 2
      : typicalLength(usable) > SPLITS.usualRun;
    return {
      blocks,
      runs: [...runs, ...brief],
      longRuns: isLong ? longRunsTo(series, usable, warmUp) : [],
    };
  }).filter(({ runs }) => runs.length > 0);
}
