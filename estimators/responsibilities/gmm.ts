import type { Responsibility } from "./responsibility.ts";

/** The responsibilities of a Gaussian mixture, r ∝ π N(x; c, Σ): nearness alone. */
export function gmm(): Responsibility {
  return { name: "gmm" };
}
