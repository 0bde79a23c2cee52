import tQuantile from "@stdlib/stats-base-dists-t-quantile";
import { mean } from "./statistics.ts";

/** Half the width of Student's 95% interval for the mean. NaN for one value or an infinite one. */
export function confidenceRadius(values: readonly number[]): number {
  const n = values.length, center = mean(values);
  if (n < 2 || !Number.isFinite(center)) return NaN;
  const deviation = Math.hypot(...values.map((value) => value - center)) / Math.sqrt(n - 1);
  return tQuantile(0.975, n - 1) * deviation / Math.sqrt(n);
}
