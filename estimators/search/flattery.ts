// The rows that chose a model flatter it. So the choice is made again without each group of rows
// in turn, and judged on that group alone.

import { geometricMean } from "../../numerics/statistics/descriptive.ts";
import type { Candidate, Committee, Judge } from "./committee.ts";

export type Choice = (candidates: readonly Candidate[], judge: Judge) => Committee<Candidate>;

/** How many times larger a choice's error is on rows that had no say in it. At least 1. */
export function flatteryOf(
  candidates: readonly Candidate[],
  judge: Judge,
  choose: Choice,
): number {
  const { scores: seen } = choose(candidates, judge);
  if (seen.length < 2) return 1;
  const ratios = seen.map((own, group) => {
    const { members } = choose(
      candidates.map(({ errors, rows, scores }) => ({
        errors,
        rows,
        scores: scores.toSpliced(group, 1),
      })),
      (blend) => judge(blend).toSpliced(group, 1),
    );
    return judge(members)[group] / own;
  });
  return Math.max(1, geometricMean(ratios));
}
