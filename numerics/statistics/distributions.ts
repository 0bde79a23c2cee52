import jStat from "jstat";
import { mean, standardError } from "./descriptive.ts";

/** Half the width of Student's 95% interval for the mean. NaN for one value or an infinite one. */
export function confidenceRadius(values: readonly number[]): number {
  if (values.length < 2 || !Number.isFinite(mean(values))) return NaN;
  return jStat.studentt.inv(0.975, values.length - 1) * standardError(values);
}

/** The chance that a standard normal exceeds z. */
export function normalTail(z: number): number {
  return jStat.normal.cdf(-z, 0, 1);
}
