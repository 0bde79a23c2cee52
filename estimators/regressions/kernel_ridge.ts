// Kernel ridge regression on some of the rows as centres (Nyström's method). A pivoted Cholesky
// factor of the kernel's matrix picks them, and its rows are features of a plain ridge regression.
// Those are well scaled even where the kernel is so wide that its own columns are nearly equal.

import type { KernelSum } from "../../model/regressions/kernel_sum.ts";
import { TILE_WIDTH } from "../../numerics/kernels/unrolled/products.ts";
import { paddedLength } from "../../numerics/kernels/workspace.ts";
import { concatenate, takeRows } from "../../numerics/linear/matrix.ts";
import { PIVOT_BLOCK, PivotedCholesky } from "../../numerics/linear/pivoted_cholesky.ts";
import { ridgeRegression } from "../../numerics/linear/ridge.ts";
import { median } from "../../numerics/statistics/descriptive.ts";
import type { Examples } from "./examples.ts";

export interface KernelSettings {
  /** The kernel is 1 / (1 + ‖x − x′‖² / (2 width²)). */
  readonly width: number;
  readonly ridge: number;
  /** The most centres. */
  readonly centers: number;
  /** The slope that the ridge charges as much for as for a kernel of height 1. */
  readonly slope: number;
}

/** What the centres leave of the kernel's diagonal is rounding below this. */
const ROUNDING = 1e-14;

/** A pivot that is this much smaller than its block's others were would magnify their rounding. */
const SMALL_PIVOT = 0.01;

/**
 * Rows at even steps along the running sum of their shares, so large shares are sure of a place.
 */
function rowsByShare(shares: Float64Array, total: number): number[] {
  const rows: number[] = [];
  let sum = 0;
  let mark = 0.5;
  for (let i = 0; i < shares.length; i++) {
    sum += shares[i] * PIVOT_BLOCK / total;
    if (sum < mark) continue;
    rows.push(i);
    mark = Math.floor(sum - 0.5) + 1.5;
  }
  return rows;
}

/**
 * Centres are drawn in proportion to what the earlier ones leave of each row (Chen, Epperly, Tropp
 * and Webber, 2022). It stops when all that is left is less than the ridge would let count.
 */
function factorOf({ x, dimension, weights }: Examples, settings: KernelSettings): PivotedCholesky {
  const { length: count } = weights;
  const height = paddedLength(count);
  const factor = new PivotedCholesky(count, Math.min(count, settings.centers), dimension * height);
  const { columns, spare: points, kernels } = factor.space;
  points.fill(0);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < dimension; j++) {
      points[j * height + i] = x[i * dimension + j] / (Math.SQRT2 * settings.width);
    }
  }
  const left = new Float64Array(count).fill(1);
  const shares = new Float64Array(count);
  while (factor.pivots.length < factor.mostPivots) {
    let total = 0;
    for (let i = 0; i < count; i++) {
      total += shares[i] = left[i] > ROUNDING ? weights[i] * left[i] : 0;
    }
    if (total <= settings.ridge) break;
    const offered = rowsByShare(shares, total);
    offered.forEach((row, k) =>
      kernels.cauchyColumn(
        columns.byteOffset + 8 * k * height,
        points.byteOffset,
        dimension,
        height,
        row,
      )
    );
    const least = Math.max(ROUNDING, SMALL_PIVOT * median(offered.map((row) => left[row])));
    const taken = factor.offer(offered, least);
    if (taken.length === 0) break;
    for (const k of taken) {
      for (let i = 0; i < count; i++) left[i] -= columns[k * height + i] * columns[k * height + i];
    }
  }
  return factor;
}

/** Minimises Σ w ‖y − f(x)‖² + ridge ‖f‖², where f is a linear part plus a sum of kernels. */
export function fitKernelSum(examples: Examples, settings: KernelSettings): KernelSum {
  const { x, y, dimension, outputs, weights } = examples;
  const { slope, ridge, width } = settings;
  const factor = factorOf(examples, settings);
  const { pivots, pivots: { length: rank }, space: { factor: lower, release } } = factor;
  const rows = ridgeRegression({
    count: weights.length,
    features: rank + 1 + dimension,
    targets: outputs,
    write(i, out, at, stride) {
      const root = Math.sqrt(weights[i]);
      for (let first = 0; first < rank; first += TILE_WIDTH) {
        const from = factor.placeOf(i, first);
        const end = from + Math.min(TILE_WIDTH, rank - first);
        for (let k = from; k < end; k++, at += stride) out[at] = root * lower[k];
      }
      out[at] = root * slope;
      for (let j = 0; j < dimension; j++) out[at += stride] = root * slope * x[i * dimension + j];
      for (let j = 0; j < outputs; j++) out[at += stride] = root * y[i * outputs + j];
    },
  }, ridge);
  const heights = rows.map((row) => row.slice(0, rank));
  for (const row of heights) factor.backSubstitute(row);
  release();
  return {
    name: "kernel sum",
    width,
    centers: takeRows(x, dimension, pivots),
    heights: concatenate(heights),
    linear: concatenate(rows.map((row) => row.slice(rank).map((entry) => slope * entry))),
  };
}
