import type { Evidence, Responsibility } from "../responsibility.ts";

function weigh(scores: Float64Array, { squaredErrors, variance, outputs }: Evidence): void {
  const logPeak = -0.5 * outputs * Math.log(2 * Math.PI * variance), slope = 0.5 / variance;
  for (let i = 0; i < scores.length; i++) scores[i] += logPeak - slope * squaredErrors[i];
}

/**
 * Cluster-weighted responsibilities, r ∝ π N(x; c, Σ) N(e; 0, σ² I): a cluster earns a transition
 * by being near it and by predicting it well.
 */
export function cw(): Responsibility {
  return { name: "cw", weigh };
}
