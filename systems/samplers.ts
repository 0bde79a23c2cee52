import { z } from "zod";
import type { Random } from "../numerics/random.ts";
import {
  finiteNumber,
  listOf,
  nonNegativeNumber,
  OptionError,
  positiveNumber,
  strictMap,
  validate,
  wholeNumber,
} from "../support/validate.ts";
import type { Step } from "./rk4.ts";
import type { System } from "./system.ts";

/** A number for each state, or one for all. */
export type PerState = number | readonly number[];

/** How states are drawn. A box defaults to the system's domain. */
export type SamplerOptions =
  | { sampler: "uniform"; center?: PerState; halfWidths?: PerState }
  | { sampler: "gaussian"; center?: PerState; sd?: PerState }
  | { sampler: "gaussian-mixture"; centers: number[][]; sd?: PerState; weights?: number[] }
  | {
    sampler: "periodic-noise";
    center?: PerState;
    amplitudes: PerState;
    frequency?: number;
    sd: PerState;
  }
  | { sampler: "trajectory"; start?: PerState; skip?: number }
  | { sampler: "trajectory-ensemble"; center?: PerState; halfWidths?: PerState; steps?: number };

/** Gives one state after another. */
export type Sampler = (random: Random, step: Step) => () => number[];

function perState(system: System, item: z.ZodNumber = finiteNumber): z.ZodType<number[]> {
  const d = system.states.length;
  const expected = `a number, or a list of ${d} for ${system.states.join(", ")}`;
  return z.union([
    item.transform((value) => Array(d).fill(value)),
    z.array(item, expected).length(d),
  ], expected);
}

/** Gives the options as `shape` parses them. */
type Read = <Shape extends z.ZodRawShape>(shape: Shape) => z.output<z.ZodObject<Shape>>;

function centerSchema(system: System): z.ZodType<number[]> {
  return perState(system).prefault(system.domain?.center ?? 0);
}

function boxShape(system: System): Record<"center" | "halfWidths", z.ZodType<number[]>> {
  const halfWidths = perState(system, nonNegativeNumber);
  return {
    center: centerSchema(system),
    halfWidths: system.domain ? halfWidths.prefault(system.domain.halfWidths) : halfWidths,
  };
}

function inBox(random: Random, center: number[], halfWidths: number[]): number[] {
  return center.map((middle, j) => middle + halfWidths[j] * (2 * random.uniform() - 1));
}

function around(random: Random, center: number[], sd: number[]): number[] {
  return center.map((middle, j) => middle + sd[j] * random.normal());
}

const SAMPLERS: Record<SamplerOptions["sampler"], (system: System, read: Read) => Sampler> = {
  "uniform"(system, read) {
    const { center, halfWidths } = read(boxShape(system));
    return (random) => () => inBox(random, center, halfWidths);
  },

  "gaussian"(system, read) {
    const shape = {
      center: centerSchema(system),
      sd: perState(system, nonNegativeNumber).prefault(1),
    };
    const { center, sd } = read(shape);
    return (random) => () => around(random, center, sd);
  },

  "gaussian-mixture"(system, read) {
    const shape = {
      centers: listOf(perState(system), "states"),
      sd: perState(system, nonNegativeNumber).prefault(1),
      weights: listOf(positiveNumber, "numbers").optional(),
    };
    const { centers, sd, weights = centers.map(() => 1) } = read(shape);
    if (weights.length !== centers.length) {
      throw new OptionError(
        ["weights"],
        `expected ${centers.length} weights, one for each centre, found ${weights.length}`,
      );
    }
    return (random) => () => around(random, centers[random.choose(weights)], sd);
  },

  // c + A (cos ωt, sin ωt, cos ωt, …) plus noise, with t uniform on [0, 2π).
  "periodic-noise"(system, read) {
    const shape = {
      center: centerSchema(system),
      amplitudes: perState(system),
      frequency: positiveNumber.default(1),
      sd: perState(system, nonNegativeNumber),
    };
    const { center, amplitudes, frequency, sd } = read(shape);
    return (random) => () => {
      const phase = frequency * 2 * Math.PI * random.uniform();
      const wave = [Math.cos(phase), Math.sin(phase)];
      return around(random, center.map((middle, j) => middle + amplitudes[j] * wave[j % 2]), sd);
    };
  },

  "trajectory"(system, read) {
    const shape = { start: perState(system).optional(), skip: wholeNumber(0, 1e8).default(0) };
    const { start, skip } = read(shape);
    return (random, step) => {
      let next = start ?? system.states.map(() => random.normal());
      for (let i = 0; i < skip; i++) next = step(next);
      return () => {
        const state = next;
        next = step(state);
        return state;
      };
    };
  },

  "trajectory-ensemble"(system, read) {
    const shape = { ...boxShape(system), steps: wholeNumber(1).default(50) };
    const { center, halfWidths, steps } = read(shape);
    return (random, step) => {
      let drawn = 0, state: number[];
      return () =>
        state = drawn++ % (steps + 1) === 0 ? inBox(random, center, halfWidths) : step(state);
    };
  },
};

const named = z.object({ sampler: z.enum(Object.keys(SAMPLERS) as SamplerOptions["sampler"][]) });

/** Checks the options against the system. `others` names the keys that may stand beside them. */
export function createSampler(system: System, options: object, others: object = {}): Sampler {
  const known = Object.fromEntries(
    ["sampler", ...Object.keys(others)].map((key) => [key, z.any().optional()]),
  );
  const read = ((shape) => validate(strictMap({ ...known, ...shape }), options)) as Read;
  // With no sampler named, a misspelling of that key is the likelier fault.
  if (!("sampler" in options)) read({});
  return SAMPLERS[validate(named, options).sampler](system, read);
}
