import { z } from "zod";
import type { Random } from "../numerics/statistics/random.ts";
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
import type { Step } from "./step.ts";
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

/** A sampler's options for some system, and how to build it from their checked values. */
interface Definition {
  readonly shape: z.ZodRawShape;
  build(options: unknown): Sampler;
}

function define<Shape extends z.ZodRawShape>(
  shape: Shape,
  build: (options: z.output<z.ZodObject<Shape>>) => Sampler,
): Definition {
  return { shape, build };
}

function definitions(system: System): Record<SamplerOptions["sampler"], Definition> {
  const center = centerSchema(system);
  const sd = perState(system, nonNegativeNumber);
  const box = boxShape(system);
  return {
    "uniform": define(
      box,
      ({ center, halfWidths }) => (random) => () => inBox(random, center, halfWidths),
    ),

    "gaussian": define(
      { center, sd: sd.prefault(1) },
      ({ center, sd }) => (random) => () => around(random, center, sd),
    ),

    "gaussian-mixture": define(
      {
        centers: listOf(perState(system), "states"),
        sd: sd.prefault(1),
        weights: listOf(positiveNumber, "numbers").optional(),
      },
      ({ centers, sd, weights = centers.map(() => 1) }) => {
        if (weights.length !== centers.length) {
          throw new OptionError(
            ["weights"],
            `expected ${centers.length} weights, one for each centre, found ${weights.length}`,
          );
        }
        return (random) => () => around(random, centers[random.choose(weights)], sd);
      },
    ),

    // c + A (cos ωt, sin ωt, cos ωt, …) plus noise, with t uniform on [0, 2π).
    "periodic-noise": define(
      { center, amplitudes: perState(system), frequency: positiveNumber.default(1), sd },
      ({ center, amplitudes, frequency, sd }) => (random) => () => {
        const phase = frequency * 2 * Math.PI * random.uniform();
        const wave = [Math.cos(phase), Math.sin(phase)];
        return around(random, center.map((middle, j) => middle + amplitudes[j] * wave[j % 2]), sd);
      },
    ),

    "trajectory": define(
      { start: perState(system).optional(), skip: wholeNumber(0, 1e8).default(0) },
      ({ start, skip }) => (random, step) => {
        let state = start ?? system.states.map(() => random.normal());
        for (let i = 0; i < skip; i++) state = step(state);
        let drawn = 0;
        return () => state = drawn++ === 0 ? state : step(state);
      },
    ),

    "trajectory-ensemble": define(
      { ...box, steps: wholeNumber(1).default(50) },
      ({ center, halfWidths, steps }) => (random, step) => {
        let drawn = 0;
        let state: number[];
        return () =>
          state = drawn++ % (steps + 1) === 0 ? inBox(random, center, halfWidths) : step(state);
      },
    ),
  };
}

/** Each sampler's options, by its name. */
export function samplerShapes(system: System): Record<string, z.ZodRawShape> {
  return Object.fromEntries(
    Object.entries(definitions(system)).map(([name, { shape }]) => [name, shape]),
  );
}

/** Checks the options against the system. `others` names the keys that may stand beside them. */
export function createSampler(system: System, options: object, others: object = {}): Sampler {
  const known = Object.fromEntries(
    ["sampler", ...Object.keys(others)].map((key) => [key, z.any().optional()]),
  );
  const samplers: Record<string, Definition> = definitions(system);
  // With no sampler named, a misspelling of that key is the likelier fault.
  if (!("sampler" in options)) {
    validate(
      strictMap({ ...Object.assign({}, ...Object.values(samplerShapes(system))), ...known })
        .partial(),
      options,
    );
  }
  const { shape, build } =
    samplers[validate(z.object({ sampler: z.enum(Object.keys(samplers)) }), options).sampler];
  return build(validate(strictMap({ ...known, ...shape }), options));
}
