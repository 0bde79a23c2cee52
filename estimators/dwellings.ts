// Where a record stays for a while. Only there does it show where the plant rests.

import type { Signals } from "../model/runner.ts";
import { mean, rootMeanSquare } from "../numerics/statistics/descriptive.ts";
import type { Layout } from "../model/layout.ts";
import { timeScaleOf } from "./autoregression/time_scale.ts";
import { spacedRows } from "./folds.ts";
import { createSeries, innerRows } from "./validation/series.ts";

/**
 * In standard deviations: how far a stay may drift, and how far apart two that are kept must be.
 */
const STILL = 0.15;

const MOST = { tried: 2000, kept: 200, averaged: 16 };

/**
 * The mean states and inputs of stays that last twice the data's time scale. Undefined if there are
 * too many.
 */
export function dwellingsOf(episodes: readonly Signals[], layout: Layout): number[][] | undefined {
  const series = createSeries(episodes, layout);
  const span = timeScaleOf(series);
  const deviations = [...series.stateMoments.deviations, ...series.inputMoments.deviations];
  const offsets = [...spacedRows(span, MOST.averaged)];
  const meansFrom = (first: number): number[] =>
    (["states", "inputs"] as const).flatMap((key) =>
      layout[key].map((_, j, { length }) =>
        mean(offsets.map((k) => series[key][(first + k) * length + j]).filter(Number.isFinite))
      )
    );
  const areNear = (a: readonly number[], b: readonly number[]): boolean =>
    rootMeanSquare(a.map((value, j) => (value - b[j]) / deviations[j])) < STILL;
  const kept: number[][] = [];
  for (const row of innerRows(series.stretches, { before: span, after: span, most: MOST.tried })) {
    const [before, after] = [row - span, row].map(meansFrom);
    if (!areNear(before, after) || kept.some((other) => areNear(other, after))) continue;
    if (kept.push(after.map((value) => Number(value.toPrecision(6)))) > MOST.kept) return;
  }
  return kept;
}
