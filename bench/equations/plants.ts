// Plants whose equations are known, and records of them. They are integrated here, apart from the
// fit.

import type { EquationsSpec, Recording } from "../../mod.ts";
import { type Random, randomStream } from "../../numerics/statistics/random.ts";

export interface Plant {
  readonly name: string;
  readonly truth: Readonly<Record<string, number>>;
  readonly equations: Omit<EquationsSpec, "parameters">;
  field(x: number[], u: number, p: Readonly<Record<string, number>>): number[];
  readonly start: readonly number[];
  /** The columns, and the place of each among the states. */
  readonly measured: Readonly<Record<string, number>>;
  readonly dt: number;
  readonly substeps?: number;
  /** The range of the input `u`, and the rows that a level lasts on average. */
  readonly input?: { readonly low: number; readonly high: number; readonly hold: number };
  /** What a controller adds to the input. */
  feedback?(x: number[]): number;
  /** The pole of the measurements' noise. */
  readonly colour?: number;
  /** The lasting change of the first column for a unit of the input, if it is held at `u`. */
  gain?(u: number, p: Readonly<Record<string, number>>): number;
}

const root = (level: number): number => Math.sqrt(Math.max(level, 0));

export const PLANTS: readonly Plant[] = [
  {
    name: "motor",
    truth: { gain: 5, drag: 0.5, friction: 1.5 },
    equations: { derivatives: { w: "gain * u - drag * w - friction * tanh(w / 0.05)" } },
    field: ([w], u, p) => [p.gain * u - p.drag * w - p.friction * Math.tanh(w / 0.05)],
    start: [0],
    measured: { w: 0 },
    dt: 0.1,
    input: { low: -1, high: 1, hold: 20 },
  },
  {
    name: "spring",
    truth: { stiffness: 4, damping: 0.6, cubic: 1.5, push: 3, drag: 0.3 },
    equations: {
      derivatives: {
        x: "v",
        v: "push * u - stiffness * x - cubic * x^3 - damping * v - drag * v * abs(v)",
      },
    },
    field: ([x, v], u, p) => [
      v,
      p.push * u - p.stiffness * x - p.cubic * x ** 3 - p.damping * v - p.drag * v * Math.abs(v),
    ],
    start: [0.5, 0],
    measured: { x: 0 },
    dt: 0.1,
    input: { low: -1.5, high: 2.5, hold: 15 },
    colour: 0.8,
    gain(u, p) {
      let x = 0;
      for (let k = 0; k < 100; k++) x = p.push * u / (p.stiffness + p.cubic * x * x);
      return p.push / (p.stiffness + 3 * p.cubic * x * x);
    },
  },
  {
    name: "tanks",
    truth: { first: 0.1, second: 0.05, outlet: 0.06 },
    equations: {
      derivatives: {
        upper: "first * (u - sqrt(upper))",
        lower: "second * sqrt(upper) - outlet * sqrt(lower)",
      },
    },
    field: ([upper, lower], u, p) => [
      p.first * (u - root(upper)),
      p.second * root(upper) - p.outlet * root(lower),
    ],
    start: [1, 0.7],
    measured: { lower: 1 },
    dt: 4,
    input: { low: 0.4, high: 1.6, hold: 20 },
    colour: 0.9,
    gain: (u, p) => 2 * u * (p.second / p.outlet) ** 2,
  },
  {
    name: "heater",
    truth: { power: 2, wall: 0.2, loss: 0.05, room: 20 },
    equations: {
      derivatives: {
        core: "power * u - wall * (core - skin)",
        skin: "wall * (core - skin) - loss * (skin - room)",
      },
    },
    field: ([core, skin], u, p) => [
      p.power * u - p.wall * (core - skin),
      p.wall * (core - skin) - p.loss * (skin - p.room),
    ],
    start: [45, 40],
    measured: { core: 0, skin: 1 },
    dt: 2,
    input: { low: 0, high: 1, hold: 25 },
    colour: 0.5,
    gain: (_, p) => p.power * (1 / p.loss + 1 / p.wall),
  },
  {
    name: "stiff motor",
    truth: { resistance: 2, torque: 3, drag: 0.8 },
    equations: {
      derivatives: {
        current: "(u - resistance * current - 0.5 * speed) / 0.0005",
        speed: "torque * current - drag * speed",
      },
    },
    field: ([current, speed], u, p) => [
      (u - p.resistance * current - 0.5 * speed) / 0.0005,
      p.torque * current - p.drag * speed,
    ],
    start: [0, 0],
    measured: { speed: 1, current: 0 },
    dt: 0.05,
    substeps: 200,
    input: { low: -6, high: 6, hold: 15 },
    gain: (_, p) => p.torque / (p.drag * p.resistance + 0.5 * p.torque),
  },
  {
    name: "inverted pendulum",
    truth: { gravity: 9, damping: 0.8, push: 2 },
    equations: {
      derivatives: { angle: "rate", rate: "gravity * sin(angle) - damping * rate + push * u" },
    },
    field: ([angle, rate], u, p) => [
      rate,
      p.gravity * Math.sin(angle) - p.damping * rate + p.push * u,
    ],
    start: [0.1, 0],
    measured: { angle: 0 },
    dt: 0.05,
    input: { low: -4, high: 4, hold: 15 },
    feedback: ([angle, rate]) => -10 * angle - 2 * rate,
  },
  ...[{ x: 0, y: 1, z: 2 }, { x: 0 }].map((measured, k): Plant => ({
    name: k === 0 ? "Lorenz" : "Lorenz from x",
    truth: { sigma: 10, rho: 28, beta: 8 / 3 },
    equations: {
      derivatives: { x: "sigma * (y - x)", y: "x * (rho - z) - y", z: "x * y - beta * z" },
    },
    field: ([x, y, z], _, p) => [p.sigma * (y - x), x * (p.rho - z) - y, x * y - p.beta * z],
    start: [-6, -8, 22],
    measured: measured as Plant["measured"],
    dt: 0.02,
  })),
];

export interface RecordOptions {
  readonly seed: number;
  readonly rows?: number;
  /** As a share of each column's standard deviation. */
  readonly noise?: number;
  readonly truth?: Plant["truth"];
}

function stepped(plant: Plant, start: number[], u: number, truth: Plant["truth"]): number[] {
  const { substeps = 10 } = plant;
  const h = plant.dt / substeps;
  let x = start;
  const after = (slope: number[], time: number): number[] =>
    plant.field(x.map((value, i) => value + time * slope[i]), u, truth);
  for (let k = 0; k < substeps; k++) {
    const k1 = plant.field(x, u, truth);
    const k2 = after(k1, h / 2);
    const k3 = after(k2, h / 2);
    const k4 = after(k3, h);
    x = x.map((value, i) => value + h / 6 * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]));
  }
  return x;
}

function withNoise(values: number[], share: number, pole: number, random: Random): number[] {
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  const size = share * Math.hypot(...values.map((value) => value - mean)) / values.length ** 0.5;
  let noise = random.normal();
  return values.map((value) => {
    noise = pole * noise + Math.sqrt(1 - pole * pole) * random.normal();
    return value + size * noise;
  });
}

export function recordOf(plant: Plant, options: RecordOptions): Recording {
  const { seed, rows = 1000, noise = 0.03, truth = plant.truth } = options;
  const { input, measured, colour = 0, dt } = plant;
  const random = randomStream(seed, plant.name);
  const path: number[][] = [];
  const inputs: number[][] = [];
  let x = plant.start.map((value) => value * (1 + 0.1 * random.normal()));
  let level = 0;
  for (let row = 0; row < rows; row++) {
    if (input && (row === 0 || random.uniform() < 1 / input.hold)) {
      level = input.low + (input.high - input.low) * random.uniform();
    }
    const u = level + (plant.feedback?.(x) ?? 0);
    path.push(x);
    inputs.push([u]);
    x = stepped(plant, x, u, truth);
  }
  const columns = Object.values(measured).map((i) =>
    withNoise(path.map((state) => state[i]), noise, colour, random)
  );
  const states = path.map((_, row) => columns.map((column) => column[row]));
  return {
    states: Object.keys(measured),
    dt,
    ...input && { inputs: ["u"] },
    episodes: [{ states, ...input && { inputs } }],
  };
}

/** Its equations, with each guess so many times too large or too small. */
export function guessed({ truth, equations }: Plant, seed: number, off: number = 3): EquationsSpec {
  const random = randomStream(seed, "guesses");
  const parameters = Object.entries(truth).map((
    [name, value],
  ) => [name, random.uniform() < 0.5 ? value * off : value / off]);
  return { ...equations, parameters: Object.fromEntries(parameters) };
}
