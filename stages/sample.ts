import { z } from "zod";
import { type Random, randomStream } from "../numerics/random.ts";
import { InputError } from "../support/input_error.ts";
import { positiveNumber, strictMap, under, validate, wholeNumber } from "../support/validate.ts";
import { rk4 } from "../systems/rk4.ts";
import { createSampler, type Sampler, type SamplerOptions } from "../systems/samplers.ts";
import type { System } from "../systems/system.ts";

/** Options of {@link sample}: a sampler with its own options, and these. */
export type SampleOptions = SamplerOptions & {
  /** The number of training transitions. */
  n: number;
  /** The time from a state to the next. */
  dt: number;
  /** Default: 1. */
  seed?: number;
  /** The test set: 1000 transitions, which continue the training draw unless a sampler is named. */
  test?: { n?: number } | (SamplerOptions & { n?: number });
};

/** Transitions in flat arrays, row after row. */
export interface FlatTransitions {
  /** The states. */
  readonly x: Float64Array;
  /** The state one step after each. */
  readonly y: Float64Array;
  /** The length of a row. */
  readonly dimension: number;
}

/** What the sample stage gives. */
export interface Sample {
  /** The time from a state to the next. */
  readonly dt: number;
  /** The indices of the states that are angles. */
  readonly angles: readonly number[];
  /** What a model is fitted to. */
  readonly train: FlatTransitions;
  /** What it is scored on. */
  readonly test: FlatTransitions;
}

const size = wholeNumber(1, 20_000_000);

export const sampleShape = {
  n: size,
  dt: positiveNumber,
  test: z.looseObject({ n: size.default(1000) }).prefault({}),
};

interface Recipe {
  readonly n: number;
  readonly dt: number;
  readonly train: Sampler;
  readonly test: { readonly n: number; readonly sampler?: Sampler };
}

/** Checks the options against the system, without drawing anything. */
export function sampleRecipe(system: System, options: Omit<SampleOptions, "seed">): Recipe {
  const train = createSampler(system, options, sampleShape);
  const { n, dt, test } = validate(z.object(sampleShape), options);
  const sampler = under(["test"], () => {
    if ("sampler" in test) return createSampler(system, test, { n: size });
    validate(strictMap({ n: size, sampler: z.never().optional() }), test);
  });
  return { n, dt, train, test: { n: test.n, sampler } };
}

/**
 * Draws training and test transitions from a system. Each target is one RK4 step, and angles are
 * left unwrapped.
 */
export function sample(system: System, options: SampleOptions): Sample {
  const { seed = 1, ...rest } = options;
  const { n, dt, train, test } = sampleRecipe(system, rest);
  const step = rk4(system, dt), dimension = system.states.length;
  const stream = (purpose: string): Random => randomStream(seed, purpose);

  function collect(draw: () => number[], count: number): FlatTransitions {
    const x = new Float64Array(count * dimension), y = new Float64Array(count * dimension);
    for (let i = 0; i < count; i++) {
      const state = draw(), next = step(state);
      if (!next.every(Number.isFinite)) {
        throw new InputError(
          `the system's step from (${
            state.join(", ")
          }) is not finite. Check its field, or lower dt from ${dt}`,
        );
      }
      x.set(state, i * dimension);
      y.set(next, i * dimension);
    }
    return { x, y, dimension };
  }

  const draw = train(stream("train"), step);
  return {
    dt,
    angles: (system.angles ?? []).map((name) => system.states.indexOf(name)),
    train: collect(draw, n),
    test: collect(test.sampler?.(stream("test"), step) ?? draw, test.n),
  };
}
