import { exp } from "../../numerics/elementary.ts";
import type { Readout } from "./readout.ts";
import type { Transition } from "./transition.ts";

/**
 * Each cluster's share of the last step. Cluster k lies beyond the plane of the k-th logistic term,
 * and cluster 0 beyond none. In a file of version 2, they are the clusters of its first correction.
 */
export function sharesOf(transition: Transition, readout: Readout): number[] {
  const [correction] = transition.terms;
  if (correction?.shares.length) {
    correction.gate(transition.z);
    return [...correction.shares];
  }
  const sides = [
    0,
    ...transition.layer?.sides(transition.z) ?? [],
    ...readout.term?.sides(readout.regressors) ?? [],
  ];
  const odds = sides.map((side) => exp(side - Math.max(...sides)));
  const total = odds.reduce((sum, own) => sum + own);
  return odds.map((own) => own / total);
}
