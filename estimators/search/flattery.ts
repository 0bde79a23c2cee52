// The rows that chose a model flatter it. So the choice is made again without each group of rows
// in turn, and judged on that group alone.

import { geometricMean } from "../../numerics/statistics/descriptive.ts";
import type { Candidate } from "./committee.ts";

export type Choice = (
  candidates: readonly Candidate[],
  scoresOf: (errors: Float32Array) => number[],
) => Candidate;

/** How many times larger a choice's error is on rows that had no say in it. At least 1. */
export function flatteryOf(
  candidates: readonly Candidate[],
  scoresOf: (errors: Float32Array) => number[],
  choose: Choice,
): number {
  const { scores: seen } = choose(candidates, scoresOf);
  if (seen.length < 2) return 1;
  const ratios = seen.map((own, group) => {
    const { errors } = choose(
      candidates.map(({ errors, rows, scores }) => ({
        errors,
        rows,
        scores: scores.toSpliced(group, 1),
      })),
      (errors) => scoresOf(errors).toSpliced(group, 1),
    );
    return scoresOf(errors)[group] / own;
  });
  return Math.max(1, geometricMean(ratios));
}
