import {
  duffing,
  type FlatTransitions,
  lorenz,
  pendulum,
  sample,
  type SamplerOptions,
  type System,
} from "../../mod.ts";
import { kmeans } from "../../numerics/statistics/kmeans.ts";
import { randomStream } from "../../numerics/statistics/random.ts";

export interface Case {
  readonly name: string;
  readonly system: System;
  readonly sampler: SamplerOptions;
  readonly dt: number;
  readonly degree: number;
  readonly clusters: number;
  readonly psi0: number;
}

/** Three pendulums in a row, joined by springs. */
const chain: System = {
  states: ["a", "b", "c", "va", "vb", "vc"],
  domain: { center: [0, 0, 0, 0, 0, 0], halfWidths: [2, 2, 2, 2, 2, 2] },
  field(x) {
    const pull = (i: number): number =>
      0.5 * ((x[i - 1] ?? x[i]) + (i < 2 ? x[i + 1] : x[i]) - 2 * x[i]);
    return [...x.slice(3), ...[0, 1, 2].map((i) => pull(i) - Math.sin(x[i]) - 0.2 * x[i + 3])];
  },
};

const box = { sampler: { sampler: "uniform" }, dt: 0.05 } as const;
const attractor = {
  system: lorenz,
  sampler: { sampler: "trajectory", skip: 1000 },
  dt: 0.01,
  psi0: 10,
} as const;

export const CASES: readonly Case[] = [
  { name: "pendulum (2,4,16)", system: pendulum, ...box, degree: 4, clusters: 16, psi0: 1 },
  { name: "Duffing (2,3,8)", system: duffing, ...box, degree: 3, clusters: 8, psi0: 10 },
  { name: "Lorenz (3,3,12)", ...attractor, degree: 3, clusters: 12 },
  { name: "Lorenz (3,3,50)", ...attractor, degree: 3, clusters: 50 },
  { name: "chain (6,2,8)", system: chain, ...box, degree: 2, clusters: 8, psi0: 1 },
];

export function dataFor({ system, sampler, dt }: Case, n: number = 4000): FlatTransitions {
  return sample(system, { ...sampler, dt, n }).train;
}

export function labelsFor({ clusters }: Case, { x, dimension }: FlatTransitions): Int32Array {
  return kmeans(x, { dimension, clusters, random: randomStream(1, "benchmark") });
}
