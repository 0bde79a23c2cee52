import { mean } from "../../numerics/statistics/descriptive.ts";
import { innerRows, type Series, typicalLength } from "../validation/series.ts";

const SAMPLED_ROWS = 2000;

/** Each lag that is tried is this much longer than the one before. */
const GROWTH = 1.1;

/**
 * The rows over which the states change by their own standard deviation, on average. That is a
 * sixth of a sine's period, and noise hardly moves it.
 */
export function timeScaleOf({ states, stretches, stateMoments: { deviations } }: Series): number {
  const { length: width } = deviations;
  const longest = typicalLength(stretches) / 2;
  for (let lag = 1; lag < longest; lag = Math.ceil(GROWTH * lag)) {
    const squares = [...innerRows(stretches, { before: lag, after: 0, most: SAMPLED_ROWS })]
      .flatMap((row) =>
        Array.from(
          deviations,
          (size, j) => ((states[row * width + j] - states[(row - lag) * width + j]) / size) ** 2,
        )
      );
    if (mean(squares.filter(Number.isFinite)) >= 1) return lag;
  }
  return Math.ceil(longest);
}
