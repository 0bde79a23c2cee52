// Nearly collinear regressors let large weights cancel one another within the data, and not beyond
// it. Held-out rows cannot show that, so the last training takes the strongest ridge that costs
// next to nothing.

import { dot } from "../../../numerics/linear/matrix.ts";
import { cholesky, choleskySolve } from "../../../numerics/linear/triangular.ts";
import { Descent, type DescentOptions } from "./descent.ts";
import type { Learner } from "./train.ts";
import type { Material } from "./windows.ts";

/** The share of the squared error that may be added, leaving out what is white noise. */
const SLACK = 0.05;
const MOST_DECADES = 8;
const BISECTIONS = 5;

/** The ridge, from the given one up, at which the linearised problem's error has grown by the slack. */
export function strongestRidge(
  learner: Learner,
  material: Material,
  options: Omit<DescentOptions, "damping">,
): number {
  const descent = new Descent(learner.dynamics, material, { ...options, damping: 1e-6 });
  // The second iteration knows the errors' variance and memory.
  for (let k = 0; k < 2 && descent.isUsable; k++) descent.iterate();
  const { optimizer } = descent;
  const equations = descent.isUsable && optimizer.normalEquations();
  descent.release();
  if (!equations) return options.ridge;

  const { gram, gradient } = equations;
  const { values } = optimizer.shooting.problem.parameters;
  const n = values.length;
  /** δᵀ JᵀJ δ − 2 δᵀ Jᵀr at the best step δ, under a ridge that is so many decades stronger. */
  const errorAt = (decades: number): number => {
    const system = gram.slice();
    const step = gradient.slice();
    optimizer.ridge.forEach((own, m) => {
      system[m * (n + 1)] += 10 ** decades * own + 1e-12 * gram[m * (n + 1)];
      step[m] -= 10 ** decades * own * (values[m] - optimizer.prior.center[m]);
    });
    if (!cholesky(system, n)) return NaN;
    choleskySolve(system, n, step);
    return step.reduce(
      (sum, entry, m) =>
        sum + entry * (dot(gram.subarray(m * n, (m + 1) * n), step) - 2 * gradient[m]),
      0,
    );
  };
  const most = errorAt(0) + SLACK * descent.correlation * optimizer.squaredError;
  let decades = 0;
  for (let k = 1; k <= BISECTIONS; k++) {
    const next = decades + MOST_DECADES / 2 ** k;
    if (errorAt(next) <= most) decades = next;
  }
  return options.ridge * 10 ** decades;
}
