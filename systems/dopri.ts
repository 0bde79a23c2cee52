/**
 * Adaptive integration. It is an entry point of its own, because the library behind it runs text as
 * code, which a web page may forbid.
 *
 * @module
 */

import numeric from "numeric";
import { InputError } from "../support/input_error.ts";
import type { System } from "./system.ts";

/** The error allowed in each inner step, relative to the state's size. */
const TOLERANCE = 1e-13;
const MOST_INNER_STEPS = 100_000;

/**
 * The same system, stepped by the adaptive Dormand–Prince method instead of one RK4 step.
 *
 * @example
 * ```ts
 * import { lorenz, simulate } from "@koopman/cw-edmd";
 * import { dopri } from "@koopman/cw-edmd/dopri";
 *
 * const { episodes } = simulate(dopri(lorenz), { dt: 0.1, steps: 50 });
 * ```
 */
export function dopri(system: System): System {
  const field = (x: readonly number[], u?: readonly number[]): number[] => system.field(x, u);
  return {
    states: system.states,
    inputs: system.inputs,
    inputDomain: system.inputDomain,
    angles: system.angles,
    domain: system.domain,
    field,
    jacobian: system.jacobian?.bind(system),
    flow(x, dt, u) {
      const size = Math.hypot(...x) || dt * Math.hypot(...field(x, u));
      if (size === 0) return [...x];
      const solution = numeric.dopri(
        0,
        dt,
        [...x],
        (_: number, state: number[]) => field(state, u),
        TOLERANCE * size,
        MOST_INNER_STEPS,
      );
      if (solution.x.at(-1) >= dt * (1 - 1e-14)) return solution.y.at(-1);
      throw new InputError(
        `dopri cannot follow the system from (${
          x.join(", ")
        }) for ${dt}: it is stiff there, or runs away`,
      );
    },
  };
}
