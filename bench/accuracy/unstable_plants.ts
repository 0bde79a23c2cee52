// Plants that are unstable by themselves, and so are recorded under feedback.

import type { FlatRecording } from "../../mod.ts";
import { randomStream } from "../../numerics/statistics/random.ts";

export interface UnstablePlant {
  readonly states: readonly string[];
  /** ẋ = f(x, u) */
  field(x: readonly number[], u: number): number[];
  readonly dt: number;
  /** The unstable equilibrium, and its unstable pole. */
  readonly rest: { readonly x: readonly number[]; readonly u: number; readonly pole: number };
  /**
   * The recording's controller is u = rest.u − gains · (x − rest.x), plus steps of up to `dither`.
   */
  readonly gains: readonly number[];
  readonly dither: number;
  readonly limits: readonly [number, number];
  /** The standard deviation of each sensor's noise. */
  readonly noise: readonly number[];
}

export const UNSTABLE_PLANTS: Readonly<Record<string, UnstablePlant>> = {
  // The stirred tank of Seborg, Edgar, Mellichamp and Doyle, Process Dynamics and Control.
  "reactor": {
    states: ["T", "Ca"],
    field([T, Ca], coolant) {
      const rate = 7.2e10 * Math.exp(-8750 / T) * Ca;
      return [350 - T + 209.2 * rate + 2.092 * (coolant - T), 1 - Ca - rate];
    },
    dt: 0.05,
    rest: { x: [350, 0.5], u: 300, pole: 2.83 },
    gains: [6, 20],
    dither: 18,
    limits: [270, 330],
    noise: [0.3, 0.005],
  },
  "upright pendulum": {
    states: ["theta", "omega"],
    field: ([theta, omega], torque) => [omega, 9 * Math.sin(theta) + torque],
    dt: 0.04,
    rest: { x: [0, 0], u: 0, pole: 3 },
    gains: [25, 6],
    dither: 8,
    limits: [-25, 25],
    noise: [0.005, 0.02],
  },
  "levitated ball": {
    states: ["gap", "speed"],
    field: ([gap, speed], current) => [speed, 1 - (current / gap) ** 2 - 0.2 * speed],
    dt: 0.08,
    rest: { x: [1, 0], u: 1, pole: 1.318 },
    gains: [-2.5, -1.2],
    dither: 0.3,
    limits: [0, 2.5],
    noise: [0.003, 0.005],
  },
};

const SUBSTEPS = 20;
const DITHER_HOLD = 15;

/** The states of a closed loop, and what `control` saw and answered at each step. */
export function closedLoop(
  { field, dt, rest, limits, noise }: UnstablePlant,
  { rows, seed }: { rows: number; seed: number },
  control: (measured: number[]) => number,
): { exact: number[][]; measured: number[][]; inputs: number[] } {
  const random = randomStream(seed, "sensors");
  const loop: ReturnType<typeof closedLoop> = { exact: [], measured: [], inputs: [] };
  let x = [...rest.x];
  for (let row = 0; row < rows; row++) {
    const measured = x.map((value, j) => value + noise[j] * random.normal());
    const u = Math.min(Math.max(control(measured), limits[0]), limits[1]);
    loop.exact.push(x);
    loop.measured.push(measured);
    loop.inputs.push(u);
    const after = (rates: number[], time: number): number[] =>
      x.map((value, j) => value + time * rates[j]);
    for (let k = 0; k < SUBSTEPS; k++) {
      x = after(field(after(field(x, u), dt / SUBSTEPS / 2), u), dt / SUBSTEPS);
    }
  }
  return loop;
}

export function recordUnderFeedback(
  plant: UnstablePlant,
  options: { rows: number; seed: number },
): FlatRecording {
  const { states, dt, rest, gains, dither } = plant;
  const random = randomStream(options.seed, "dither");
  let offset = 0;
  const { measured, inputs } = closedLoop(plant, options, (seen) => {
    if (random.uniform() < 1 / DITHER_HOLD) offset = dither * (2 * random.uniform() - 1);
    return seen.reduce((u, value, j) => u - gains[j] * (value - rest.x[j]), rest.u + offset);
  });
  const episode = { states: Float64Array.from(measured.flat()), inputs: Float64Array.from(inputs) };
  return { states, inputs: ["u"], angles: [], dt, columns: {}, episodes: [episode] };
}
