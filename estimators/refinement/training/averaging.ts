import { type Range, rangeBetween } from "../../../model/fade.ts";
import type { Learner } from "./train.ts";

function unionOf(ranges: readonly Range[]): Range {
  const edge = (side: number): Float64Array =>
    ranges[0].center.map((_, j) =>
      side * Math.max(...ranges.map(({ center, halfWidths }) => side * center[j] + halfWidths[j]))
    );
  return rangeBetween({ low: edge(-1), high: edge(1) });
}

/**
 * The mean of some step functions, with the first one's observer. They must be delay forms that
 * grew from one linear model, so that their states mean the same.
 */
export function averaged(learners: readonly Learner[]): Learner {
  const [first] = learners;
  const spaces = learners.map(({ dynamics }) => dynamics.space);
  const space = {
    ...spaces[0],
    corrections: spaces.flatMap(({ corrections }) => corrections),
    range: unionOf(spaces.map(({ range }) => range!)),
  };
  return { ...first, dynamics: { ...first.dynamics, space } };
}
