import type { Band } from "../../model/assessment.ts";
import { quantile } from "../../numerics/statistics/descriptive.ts";
import type { RunErrors } from "./free_runs.ts";

const COVERAGE = 0.9;

/** A horizon needs so many runs to reach it, or a third of all. */
const FEWEST_RUNS = 12;

/** 1, 2, 4 … steps, and last as far as enough runs go. */
export function horizonsOf(runs: readonly RunErrors[], width: number): number[] {
  const lengths = runs.map(({ errors }) => errors.length / width).sort((a, b) => b - a);
  const longest = lengths[Math.min(FEWEST_RUNS, Math.ceil(lengths.length / 3)) - 1];
  const horizons = [1];
  while (horizons.at(-1)! < longest) {
    horizons.push(3 * horizons.at(-1)! > longest ? longest : 2 * horizons.at(-1)!);
  }
  return horizons;
}

/** The sizes of one state's errors at the steps after `from`, and up to `to`. */
export function sizesOf(
  runs: readonly RunErrors[],
  width: number,
  j: number,
  [from, to]: readonly [number, number],
): number[] {
  const sizes: number[] = [];
  for (const { errors } of runs) {
    for (let at = from * width + j; at < Math.min(errors.length, to * width); at += width) {
      if (!Number.isNaN(errors[at])) sizes.push(Math.abs(errors[at]));
    }
  }
  return sizes;
}

/**
 * The 90% point of the errors at each horizon. Where it would fall as the horizon grows, that is
 * chance, and the neighbours are pooled. Neighbouring errors are alike, so the allowance for a
 * finite sample counts runs and not errors.
 */
export function calibrateBand(
  runs: readonly RunErrors[],
  horizons: readonly number[],
  deviations: Float64Array,
): Band {
  const share = Math.min(1, COVERAGE * (1 + 1 / runs.length));
  const byState = Array.from(deviations, (deviation, j) => {
    const pools: { sizes: number[]; count: number; edge: number }[] = [];
    horizons.forEach((horizon, k) => {
      let sizes = sizesOf(runs, deviations.length, j, [horizons[k - 1] ?? 0, horizon]);
      let count = 1;
      while (pools.length > 0 && !(quantile(sizes, share) >= pools.at(-1)!.edge)) {
        const pool = pools.pop()!;
        sizes = sizes.concat(pool.sizes);
        count += pool.count;
      }
      pools.push({ sizes, count, edge: quantile(sizes, share) || 0 });
    });
    return pools.flatMap(({ count, edge }) => Array<number>(count).fill(edge * deviation));
  });
  return horizons.map((_, k) => byState.map((edges) => edges[k]));
}
