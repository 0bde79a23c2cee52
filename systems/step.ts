import { inputDomainOf, type System } from "./system.ts";

/** A map from a state to the next, under an input that is held. */
export type Step = (state: readonly number[], input?: readonly number[]) => number[];

/** One classical Runge–Kutta step of `dt`. */
function rk4(system: System, dt: number): Step {
  return (x, u) => {
    const slopeAfter = (slope: number[], time: number): number[] =>
      system.field(x.map((value, j) => value + time * slope[j]), u);
    const k1 = system.field(x, u);
    const k2 = slopeAfter(k1, dt / 2);
    const k3 = slopeAfter(k2, dt / 2);
    const k4 = slopeAfter(k3, dt);
    return x.map((value, j) => value + dt / 6 * (k1[j] + 2 * k2[j] + 2 * k3[j] + k4[j]));
  };
}

/** The true map, for targets and rollouts alike. An input that is left out is at its middle. */
export function trueStep(system: System, dt: number): Step {
  const step: Step = system.flow ? (x, u) => system.flow!(x, dt, u) : rk4(system, dt);
  const { center } = inputDomainOf(system);
  return center.length > 0 ? (x, u = center) => step(x, u) : (x) => step(x);
}

/** Halving the step may change it by this share before one RK4 step counts as a poor truth. */
const NOTICEABLE = 1e-3;

/**
 * A warning if two half steps from these states end noticeably far from one whole step, relative to
 * how far they move. `remedy` is how the user asks for dopri.
 */
export function coarseStepWarnings(
  system: System,
  { dt, states, remedy }: { dt: number; states: readonly (readonly number[])[]; remedy: string },
): string[] {
  if (system.flow) return [];
  const whole = trueStep(system, dt);
  const half = trueStep(system, dt / 2);
  const gaps = system.states.map(() => 0);
  const moves = system.states.map(() => 0);
  for (const state of states) {
    const coarse = whole(state);
    half(half(state)).forEach((fine, j) => {
      gaps[j] += (coarse[j] - fine) ** 2;
      moves[j] += (fine - state[j]) ** 2 + (1e-9 * state[j]) ** 2;
    });
  }
  const change = Math.sqrt(Math.max(...gaps.map((gap, j) => gap / moves[j] || 0)));
  if (change <= NOTICEABLE) return [];
  const amount = change < 1 ? `${Number((100 * change).toPrecision(2))}%` : "more than its size";
  return [
    `one RK4 step of ${dt} is a poor truth for this system: halving it changes the step by ${amount}. Use ${remedy}, or a shorter step`,
  ];
}
