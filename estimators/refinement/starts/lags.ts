// Long lags, found one at a time by linear one-step fits, so that no model needs them all.

import { columnDeviations } from "../../../numerics/linear/matrix.ts";
import { fitAffine, sampleOf } from "../../../numerics/linear/regression.ts";
import { thinned } from "../../folds.ts";
import { type Series, typicalLength } from "../../held_out/series.ts";
import { fitArx, smoothed, steppingRows } from "./arx.ts";
import type { Structure } from "./structure.ts";

const LONGEST_LAG = 104;
const MOST_ROWS = 1500;

/** The lags that the records have room for. */
function longestLag({ stretches }: Series): number {
  return Math.min(LONGEST_LAG, Math.floor(typicalLength(stretches) / 3));
}

/** The mean logarithm of the residuals' sizes, so that every state counts alike. */
function misfit({ values, width }: { values: Float64Array; width: number }): number {
  return columnDeviations(values, width).reduce((sum, size) => sum + Math.log(size + 1e-13), 0) /
    width;
}

/** The gain in misfit that is more than chance. */
function margin(rows: number): number {
  return 0.02 + 10 / rows;
}

/**
 * The first lag whose misfit is a local least and near the least of all, since a periodic signal
 * repeats it. Undefined unless it beats `plain` by more than chance would.
 */
function bestLag(misfits: readonly number[], plain: number, rows: number): number | undefined {
  const least = Math.min(...misfits);
  if (!(plain - least > margin(rows))) return;
  return misfits.findIndex((own, lag) =>
    own <= least + 0.1 * (plain - least) && !(misfits[lag + 1] < own)
  );
}

/** For each input in turn, the dead time at which a model of this order fits best. */
export function scanDeadTimes(series: Series, start: Structure): number[] {
  const smooth = smoothed(series, 1);
  const longest = longestLag(series);
  const rows = thinned(steppingRows(smooth.stretches, longest + start.order), MOST_ROWS);
  const deadTimes = [...start.deadTimes];
  if (rows.length < 10 * start.order * (deadTimes.length + series.columns.states.length)) {
    return deadTimes;
  }
  for (let pass = 0; pass < Math.min(2, deadTimes.length); pass++) {
    for (const input of deadTimes.keys()) {
      const misfits = Array.from(
        { length: longest + 1 },
        (_, lag) =>
          misfit(
            fitArx(smooth, { ...start, deadTimes: deadTimes.with(input, lag) }, rows).residuals,
          ),
      );
      deadTimes[input] = bestLag(misfits, misfits[0], rows.length) ?? 0;
    }
  }
  return deadTimes;
}

/** The lags of a seasonal model: the last two rows, and the rows around one season back. */
export function seasonalLags(season: number): number[] {
  return [0, 1, season - 2, season - 1, season];
}

const SHORTEST_SEASON = 6;

/** The length of a season, if the rows from one season back tell much about the next. */
export function scanSeason(series: Series): number | undefined {
  const { states, inputs, columns, stretches } = series;
  const longest = longestLag(series);
  const rows = thinned(steppingRows(stretches, longest), MOST_ROWS);
  const width = columns.states.length;
  const driven = columns.inputs.length;
  if (longest < SHORTEST_SEASON || rows.length < 12 * (width + driven)) return;
  const next = sampleOf(
    rows.length,
    width,
    (k, row) => row.set(states.subarray((rows[k] + 1) * width, (rows[k] + 2) * width)),
  );
  const misfitWith = (lags: readonly number[]): number =>
    misfit(
      fitAffine(
        sampleOf(rows.length, lags.length * width + driven, (k, row) => {
          for (let at = 0; at < lags.length * width; at++) {
            row[at] = states[(rows[k] - lags[Math.floor(at / width)]) * width + at % width];
          }
          for (let j = 0; j < driven; j++) {
            row[lags.length * width + j] = inputs[rows[k] * driven + j];
          }
        }),
        next,
        1e-14,
      ).residuals,
    );
  const misfits = Array.from(
    { length: longest + 1 },
    (_, season) => season < SHORTEST_SEASON ? Infinity : misfitWith([0, 1, season - 1, season]),
  );
  const season = bestLag(misfits, misfitWith([0, 1, 2, 3]), rows.length);
  if (season === undefined) return;
  // Any distant row helps to average a noisy oscillation. A season helps at its own lag only.
  const beside = Math.min(misfits[season - 3], misfits[season + 3] ?? Infinity);
  return beside - misfits[season] > margin(rows.length) ? season : undefined;
}

/** How many times smaller a linear model's one-step error is with feedthrough than without. */
export function feedthroughGain(series: Series): number {
  const { states, inputs } = series.columns;
  const structure = { order: 4, deadTimes: inputs.map(() => 0), integrating: series.rotating };
  const rows = steppingRows(series.stretches, structure.order);
  if (rows.length < 10 * structure.order * (states.length + inputs.length)) return 1;
  const [without, including] = [false, true].map((feedthrough) =>
    misfit(fitArx({ ...series, feedthrough }, structure, rows).residuals)
  );
  return Math.exp(without - including);
}
