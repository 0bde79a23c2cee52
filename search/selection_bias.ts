// A model errs too little on the rows that chose it. So the choice is made again without each group
// of rows in turn, and judged on that group alone.

import { geometricMean } from "../numerics/statistics/descriptive.ts";
import type { Committee, Judge, Judges, Nominee } from "./committee.ts";

export type Chooser = (candidates: readonly Nominee[], judge: Judge) => Committee<Nominee>;

/** In each group of rows, the error of the choice that is made without that group. */
export function unbiasedScores(
  candidates: readonly Nominee[],
  { judge, judgeAsRun }: Judges,
  choose: Chooser,
): readonly number[] {
  const [{ scores: groups }] = candidates;
  if (groups.length < 2) return judgeAsRun(choose(candidates, judge).members);
  return groups.map((_, group) => {
    const { members } = choose(
      candidates.map(({ errors, rows, scores }) => ({
        errors,
        rows,
        scores: scores.toSpliced(group, 1),
      })),
      (blend) => judge(blend).toSpliced(group, 1),
    );
    return judgeAsRun(members)[group];
  });
}

/** How many times larger a choice's error is on rows that had no say in it. At least 1. */
export function selectionBiasOf(
  candidates: readonly Nominee[],
  judges: Judges,
  choose: Chooser,
): number {
  const seen = judges.judgeAsRun(choose(candidates, judges.judge).members);
  return Math.max(
    1,
    geometricMean(unbiasedScores(candidates, judges, choose)) / geometricMean(seen),
  );
}
