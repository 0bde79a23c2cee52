import { log } from "../../numerics/elementary.ts";
import {
  type Evidence,
  LINEAR,
  type LinearResponsibility,
  type Responsibility,
} from "./responsibility.ts";

/** log N(e; 0, σ² I) = offset − slope · ‖e‖² */
function logDensity(
  { variance, outputs }: Omit<Evidence, "squaredErrors">,
): { offset: number; slope: number } {
  return { offset: -0.5 * outputs * log(2 * Math.PI * variance), slope: 0.5 / variance };
}

const weigh: LinearResponsibility = Object.assign(
  (scores: Float64Array, evidence: Evidence): void => {
    const { offset, slope } = logDensity(evidence);
    const { squaredErrors } = evidence;
    for (let i = 0; i < scores.length; i++) scores[i] += offset - slope * squaredErrors[i];
  },
  { [LINEAR]: logDensity },
);

/**
 * Cluster-weighted responsibilities, r ∝ π N(x; c, Σ) N(e; 0, σ² I): a cluster earns a transition
 * by being near it and by predicting it well.
 */
export function cw(): Responsibility {
  return { name: "cw", weigh };
}
