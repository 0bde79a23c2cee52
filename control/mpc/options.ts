import { z } from "zod";
import { countOf } from "../../support/describe.ts";
import { InputError } from "../../support/input_error.ts";
import {
  finiteNumber,
  nonNegativeNumber,
  OptionError,
  positiveNumber,
  strictMap,
  under,
  validate,
  wholeNumber,
} from "../../support/validate.ts";
import { byPlace } from "../../trajectories/by_place.ts";
import type { Goal, InputRules } from "./cost.ts";
import type { Plant } from "./plant.ts";

/**
 * Options of {@link controller}. Errors and changes count in the training data's standard
 * deviations.
 */
export interface ControllerOptions {
  /** How many steps it looks ahead. They should cover the plant's slowest response. */
  readonly horizon: number;
  /** The lowest and highest value of each input, by name. */
  readonly limits: Readonly<
    Record<string, readonly [low: number, high: number] | readonly number[]>
  >;
  /** The most that an input may change in one step. Default: no limit. */
  readonly rateLimits?: Readonly<Record<string, number>>;
  /**
   * The inputs that are applied when it takes over, for a smooth start. Without them it assumes the
   * data's means, and its first input is free of the rate limits.
   */
  readonly initialInputs?: Readonly<Record<string, number>>;
  /** The cost of a state's squared error. Default: 1 for each state that has a target. */
  readonly weights?: Readonly<Record<string, number>>;
  /** The cost of a squared change of the inputs, or of each. More is gentler. Default: 0.05. */
  readonly effort?: number | Readonly<Record<string, number>>;
}

const DEFAULT_EFFORT = 0.05;

export const controllerShape = {
  horizon: wholeNumber(1, 2000),
  limits: z.record(
    z.string(),
    z.tuple([finiteNumber, finiteNumber], "[low, high]").refine(
      ([low, high]) => low <= high,
      "a low at or below the high",
    ),
    "a map such as { valve: [0, 1] }",
  ),
  rateLimits: z.record(z.string(), positiveNumber).optional(),
  initialInputs: z.record(z.string(), finiteNumber).optional(),
  weights: z.record(z.string(), nonNegativeNumber).optional(),
  effort: z.union(
    [positiveNumber, z.record(z.string(), positiveNumber)],
    "a number above 0, or one for each input",
  ).optional(),
};

export const targetSchema = z.record(z.string(), finiteNumber);

/** The options, checked against a plant, in its order. */
export interface Tuning {
  readonly horizon: number;
  readonly rules: InputRules;
  readonly initial: readonly (number | undefined)[];
  goalsFor(target: Readonly<Record<string, number>>): Goal[];
}

type Described = Pick<Plant, "states" | "inputs" | "angles" | "sizes" | "taps">;

export function tuningOf(
  { states, inputs, angles, sizes, taps }: Described,
  options: ControllerOptions,
): Tuning {
  if (inputs.length === 0) {
    throw new InputError("a controller needs a model with inputs, and this one has none");
  }
  const { horizon, limits, rateLimits, initialInputs, weights, effort } = validate(
    strictMap(controllerShape),
    options,
  );
  const ranges = byPlace(inputs, limits, "limits").map((range, a) => {
    if (range) return range;
    throw new OptionError(["limits"], `expected [low, high] for "${inputs[a]}", found nothing`);
  });
  const deadTime = Math.min(...taps.map(({ lag }) => lag));
  if (horizon <= deadTime) {
    throw new OptionError(
      ["horizon"],
      `expected more than the dead time of ${countOf(deadTime, "step")}, found ${horizon}`,
    );
  }
  const efforts = typeof effort === "number"
    ? inputs.map(() => effort)
    : byPlace(inputs, effort, "effort");
  const stateWeights = byPlace(states, weights, "weights");
  return {
    horizon,
    initial: byPlace(inputs, initialInputs, "initialInputs"),
    rules: {
      low: ranges.map(([low]) => low),
      high: ranges.map(([, high]) => high),
      rates: byPlace(inputs, rateLimits, "rateLimits").map((rate) => rate ?? Infinity),
      efforts: efforts.map((own, a) => (own ?? DEFAULT_EFFORT) / sizes.inputs[a] ** 2),
    },
    goalsFor(target) {
      const given = under(["target"], () => validate(targetSchema, target));
      const goals = byPlace(states, given, "target").flatMap((value, index) =>
        value === undefined ? [] : [{
          index,
          target: value,
          scale: Math.sqrt(stateWeights[index] ?? 1) / sizes.states[index],
          period: angles.find((angle) => angle.index === index)?.period,
        }]
      );
      if (goals.length > 0) return goals;
      throw new OptionError(
        ["target"],
        `expected a value for at least one of ${states.join(", ")}, found none`,
      );
    },
  };
}
