import type { System } from "./system.ts";

/** A map from a state to the next. */
export type Step = (state: readonly number[]) => number[];

/** One classical Runge–Kutta step of `dt`: the true map, for targets and rollouts alike. */
export function rk4(system: System, dt: number): Step {
  return (x) => {
    const slopeAfter = (slope: number[], time: number): number[] =>
      system.field(x.map((value, j) => value + time * slope[j]));
    const k1 = system.field(x);
    const k2 = slopeAfter(k1, dt / 2);
    const k3 = slopeAfter(k2, dt / 2);
    const k4 = slopeAfter(k3, dt);
    return x.map((value, j) => value + dt / 6 * (k1[j] + 2 * k2[j] + 2 * k3[j] + k4[j]));
  };
}
