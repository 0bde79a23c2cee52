// The method of Levenberg and Marquardt. It knows nothing of the problem but this interface.

import type { Work } from "../../support/work.ts";
import { pow } from "../elementary.ts";

export interface Step {
  readonly point: Float64Array;
  /** The fall in the cost that the quadratic model promises. */
  readonly promised: number;
}

export interface Objective {
  cost(point: Float64Array): number;
  /** Forms the quadratic model at the point that `cost` last saw. Gives its mean curvature. */
  approximate(point: Float64Array): number;
  /** The least of that model plus damping · ‖step‖² / 2. Undefined if it has none. */
  step(point: Float64Array, damping: number): Step | undefined;
}

export interface Descent {
  readonly point: Float64Array;
  readonly iterations: number;
  readonly ending: "converged" | "stuck" | "out of iterations";
}

export interface DescentOptions {
  readonly iterations: number;
  /** It has converged when a few steps in a row each lower the cost by less than this. */
  tolerance(iteration: number): number;
  /** The first damping, as a share of the mean curvature. */
  readonly damping: number;
}

const SMALL_STEPS = 3;
const MOST_REFUSALS = 8;

/** The damping follows the gain ratio, by the rule of Nielsen (1999). */
export function* minimize(
  objective: Objective,
  start: Float64Array,
  { iterations, tolerance, damping: share }: DescentOptions,
): Work<Descent> {
  let point = start;
  let cost = objective.cost(point);
  let damping: number | undefined;
  let smallSteps = 0;
  for (let iteration = 1; iteration <= iterations; iteration++) {
    yield (iteration - 1) / iterations;
    const curvature = objective.approximate(point);
    damping ??= share * curvature;
    for (let refusals = 0;; refusals++) {
      if (refusals === MOST_REFUSALS) return { point, iterations: iteration, ending: "stuck" };
      const step = objective.step(point, damping);
      const fall = step ? cost - objective.cost(step.point) : NaN;
      if (!step || !(fall > 0)) {
        damping = Math.max(damping, 1e-9 * curvature) * pow(2, refusals + 2);
        continue;
      }
      damping *= Math.max(1 / 5, 1 - pow(2 * fall / step.promised - 1, 3));
      smallSteps = fall < tolerance(iteration) ? smallSteps + 1 : 0;
      point = step.point;
      cost -= fall;
      break;
    }
    if (smallSteps === SMALL_STEPS) return { point, iterations: iteration, ending: "converged" };
  }
  return { point, iterations, ending: "out of iterations" };
}
