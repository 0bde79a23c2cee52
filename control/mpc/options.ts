import { z } from "zod";
import { inputColumns, isPlain } from "../../model/inputs/columns.ts";
import { plainName } from "../../support/column_name.ts";
import { countOf } from "../../support/describe.ts";
import { InputError } from "../../support/input_error.ts";
import {
  finiteNumber,
  listOf,
  nonNegativeNumber,
  openRange,
  OptionError,
  positiveNumber,
  strictMap,
  validate,
  wholeNumber,
} from "../../support/validate.ts";
import { asNumbers, byPlace } from "../../trajectories/by_place.ts";
import type { Rules, Terms } from "./cost.ts";
import type { Plant } from "./plant.ts";
import { type Range, type Setting, type Stated, termsOf } from "./terms.ts";

/**
 * Options of {@link controller}. Errors and changes count in the training data's standard
 * deviations.
 */
export interface ControllerOptions {
  /** How many steps it plans. They should cover the dead time, and any limit that lies ahead. */
  readonly horizon: number;
  /**
   * The lowest and highest value by name: of each input that it sets, unless that has `levels`, and
   * of any state. A state's limits are soft, and may be infinite.
   */
  readonly limits: Readonly<
    Record<string, readonly [low: number, high: number] | readonly number[]>
  >;
  /** The most that an input may change in one step. Default: no limit. */
  readonly rateLimits?: Readonly<Record<string, number>>;
  /**
   * The inputs that are applied when it takes over, for a smooth start. For one that is left out it
   * assumes the data's mean, and that input's first value is free of its rate limit.
   */
  readonly initialInputs?: Readonly<Record<string, number | string>>;
  /** The cost of a squared error. Default: 1 for each state or input that has a target. */
  readonly weights?: Readonly<Record<string, number>>;
  /** The cost of a squared change of the inputs, or of each. More is gentler. Default: 0.05. */
  readonly effort?: number | Readonly<Record<string, number>>;
  /**
   * The inputs that are measured and not set. They need no limits. Categories and the calendar
   * always are.
   */
  readonly disturbances?: readonly string[];
  /** The cost of each unit of an input in each step. */
  readonly prices?: Readonly<Record<string, number>>;
  /** The only values of an input, such as `[0, 1]` for a relay. Its default effort is 0.0001. */
  readonly levels?: Readonly<Record<string, readonly number[]>>;
}

/** The disturbance that gives a calendar its date. */
export const TIME = "time";

/** An input with levels must switch again and again just to hold a state. */
const DEFAULT_EFFORT = { smooth: 0.05, switched: 1e-4 };

const MOST_LEVELS = 100;

export const controllerShape = {
  horizon: wholeNumber(1, 2000),
  limits: z.record(z.string(), openRange, "a map such as { valve: [0, 1] }").default({}),
  rateLimits: z.record(z.string(), positiveNumber).optional(),
  initialInputs: z.record(z.string(), z.union([finiteNumber, z.string()], "a finite number"))
    .optional(),
  weights: z.record(z.string(), nonNegativeNumber).optional(),
  effort: z.union(
    [positiveNumber, z.record(z.string(), positiveNumber)],
    "a number above 0, or one for each input",
  ).optional(),
  disturbances: z.array(z.string(), "a list of inputs").optional(),
  prices: z.record(z.string(), finiteNumber).optional(),
  levels: z.record(z.string(), listOf(finiteNumber, "numbers").max(MOST_LEVELS)).optional(),
};

/** As a file can give them, with null for an open side. */
export type ControllerSettings = z.output<z.ZodObject<typeof controllerShape>>;

/** The options, checked against a plant, in its order. */
export interface Tuning extends Setting {
  readonly rules: Rules;
  /** What the planner works by. It finds a smooth plan, and inputs with levels then get theirs. */
  readonly smoothRules: Rules;
  readonly stated: Stated;
  readonly terms: Terms;
  readonly initial: readonly (number | undefined)[];
  /** For each input, whether its mean will do where it is not told. */
  readonly isOptional: readonly boolean[];
  /** For each state and then each input, the `scale` of its target. */
  readonly scales: readonly number[];
}

export type Described = Pick<
  Plant,
  "states" | "inputs" | "angles" | "sizes" | "taps" | "columns" | "idle" | "dt"
>;

/** For each input, the value that a map has for it. A disturbance may have none. */
export function ofSetInputs<Value>(
  { inputs }: Described,
  isMeasured: readonly boolean[],
  values: Readonly<Record<string, Value>> | undefined,
  key: string,
): (Value | undefined)[] {
  return byPlace(inputs, values, key).map((value, a) => {
    if (value === undefined || !isMeasured[a]) return value;
    throw new OptionError(
      [key],
      `"${inputs[a]}" is a disturbance, which the controller does not set`,
    );
  });
}

function checkHorizon({ taps }: Described, horizon: number, { low, high }: Terms): void {
  const lags = taps.filter(({ input }) => low[input] < high[input]).map(({ lag }) => lag);
  if (lags.length === 0 || horizon > Math.min(...lags)) return;
  throw new OptionError(
    ["horizon"],
    `expected more than the dead time of ${countOf(Math.min(...lags), "step")}, found ${horizon}`,
  );
}

/** An idle input that has no limits is not set either. */
function measuredInputs(
  plant: Described,
  disturbances: readonly string[],
  isLimited: readonly boolean[],
): boolean[] {
  const made = inputColumns(plant).filter((column) => !isPlain(column));
  const isMade = (name: string): boolean =>
    made.some((column) => plainName(name) === (column.waves ? TIME : plainName(column.name)));
  const named = disturbances.filter((name) => !isMade(name)).map((name) => [name, true]);
  return byPlace(plant.inputs, Object.fromEntries(named), "disturbances").map((isNamed, a) =>
    Boolean(
      isNamed || made.some(({ places }) => places.includes(a)) ||
        (plant.idle?.includes(a) && !isLimited[a]),
    )
  );
}

export function tuningOf(
  plant: Described,
  options: Partial<ControllerOptions> | ControllerSettings,
): Tuning {
  const { states, inputs, sizes } = plant;
  if (inputs.length === 0) {
    throw new InputError("a controller needs a model with inputs, and this one has none");
  }
  const { horizon, effort, disturbances = [], ...given } = validate(
    strictMap(controllerShape),
    options,
  );
  const ranges = byPlace([...states, ...inputs], given.limits, "limits")
    .map((range): Range => [[range?.[0] ?? -Infinity], [range?.[1] ?? Infinity]]);
  const isLimited = byPlace(inputs, given.levels, "levels").map((own, a) =>
    own !== undefined || ranges[states.length + a].flat().some(Number.isFinite)
  );
  const isMeasured = measuredInputs(plant, disturbances, isLimited);
  const placed = <Value>(
    values: Readonly<Record<string, Value>> | undefined,
    key: string,
  ): (Value | undefined)[] => ofSetInputs(plant, isMeasured, values, key);
  const levels = placed(given.levels, "levels").map((own) =>
    [...new Set(own)].sort((a, b) => a - b)
  );
  const rates = placed(given.rateLimits, "rateLimits").map((rate, a) => {
    if (rate === undefined || levels[a].length === 0) return rate ?? Infinity;
    throw new OptionError(
      ["rateLimits"],
      `"${inputs[a]}" has levels. Raise its effort to make it switch less`,
    );
  });
  const weights = byPlace([...states, ...inputs], given.weights, "weights").map((own) => own ?? 1);
  const efforts = (typeof effort === "number" ? inputs.map(() => effort) : placed(effort, "effort"))
    .map((own, a) =>
      isMeasured[a] ? 0 : own ?? DEFAULT_EFFORT[levels[a].length > 0 ? "switched" : "smooth"]
    );
  const setting = { horizon, levels, dearest: Math.max(...weights, ...efforts) };
  const stated = {
    ranges: ranges.map((range, j): Range => isMeasured[j - states.length] ? [[0], [0]] : range),
    prices: placed(given.prices, "prices").map((price) => [price ?? 0]),
  };
  const terms = termsOf(plant, setting, stated);
  checkHorizon(plant, horizon, terms);
  const rulesWith = (least: number): Rules => ({
    rates,
    isMeasured,
    levels,
    efforts: efforts.map((own, a) =>
      (levels[a].length > 0 ? Math.max(own, least) : own) / sizes.inputs[a] ** 2
    ),
  });
  return {
    ...setting,
    stated,
    terms,
    rules: rulesWith(0),
    smoothRules: rulesWith(DEFAULT_EFFORT.smooth),
    initial: byPlace(
      inputs,
      asNumbers(plant, given.initialInputs, "initialInputs"),
      "initialInputs",
    ),
    isOptional: inputs.map((name, a) =>
      Boolean(plant.idle?.includes(a) || plant.columns?.calendar?.includes(name))
    ),
    scales: [...sizes.states, ...sizes.inputs].map((size, j) => Math.sqrt(weights[j]) / size),
  };
}
