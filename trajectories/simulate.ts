import { z } from "zod";
import { randomStream } from "../numerics/statistics/random.ts";
import { InputError } from "../support/input_error.ts";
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
import { createSampler } from "../systems/samplers.ts";
import { trueStep } from "../systems/step.ts";
import type { System } from "../systems/system.ts";
import type { FlatRecording } from "./recording.ts";

/** Options of {@link simulate}. */
export interface SimulateOptions {
  /** The time from a row to the next. */
  readonly dt: number;
  /** The steps in each episode, which has one more row than that. */
  readonly steps: number;
  /** Default: 1. */
  readonly episodes?: number;
  /**
   * The first episode's start. Others are drawn from the system's domain, or as standard normals.
   */
  readonly start?: readonly number[];
  /** The standard deviation of Gaussian measurement noise. Default: 0. */
  readonly noise?: number;
  /** Default: 1. */
  readonly seed?: number;
}

const MAX_ROWS = 20_000_000;

/**
 * Trajectories of a system by RK4, as a recording. Angles are left unwrapped.
 *
 * @example
 * ```ts
 * import { pendulum, simulate } from "@koopman/cw-edmd";
 * import assert from "node:assert";
 *
 * const { episodes } = simulate(pendulum, { dt: 0.05, steps: 1000, start: [1, 0] });
 * assert(Math.abs(episodes[0].states.at(-2)!) < 0.01);
 * ```
 */
export function simulate(system: System, options: SimulateOptions): FlatRecording {
  const { states } = system;
  const d = states.length;
  const { dt, steps, episodes, start, noise, seed } = validate(
    strictMap({
      dt: positiveNumber,
      steps: wholeNumber(1),
      episodes: wholeNumber(1).default(1),
      start: listOf(finiteNumber, "numbers").length(d, `a number for each of ${states.join(", ")}`)
        .optional(),
      noise: nonNegativeNumber.default(0),
      seed: z.int("a whole number").default(1),
    }),
    options,
  );
  if (episodes * steps > MAX_ROWS) {
    throw new OptionError(
      ["steps"],
      `expected at most ${MAX_ROWS} in all episodes, found ${episodes * steps}`,
    );
  }
  const step = trueStep(system, dt);
  const measurement = randomStream(seed, "noise");
  const draw = createSampler(system, { sampler: system.domain ? "uniform" : "gaussian" })(
    randomStream(seed, "starts"),
    step,
  );
  const run = (episode: number): Float64Array => {
    const rows = new Float64Array((steps + 1) * d);
    let state = episode === 0 && start ? start : draw();
    for (let i = 0; i <= steps; i++, state = step(state)) {
      if (!state.every(Number.isFinite)) {
        throw new InputError(`the system diverges after ${i} steps. Lower dt from ${dt}`);
      }
      rows.set(state.map((value) => value + noise * measurement.normal()), i * d);
    }
    return rows;
  };
  return {
    states,
    inputs: [],
    angles: system.angles ?? [],
    dt,
    columns: {},
    episodes: Array.from(
      { length: episodes },
      (_, episode) => ({ states: run(episode), inputs: new Float64Array() }),
    ),
  };
}
