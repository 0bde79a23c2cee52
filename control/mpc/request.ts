// What one call of `step` is given, checked and in the plant's order.

import { z } from "zod";
import { later, waveAt } from "../../model/inputs/calendar.ts";
import { inputColumns, spelledOut } from "../../model/inputs/columns.ts";
import { describe } from "../../support/describe.ts";
import { InputError } from "../../support/input_error.ts";
import {
  finiteNumber,
  listOf,
  OptionError,
  strictMap,
  under,
  validate,
} from "../../support/validate.ts";
import { byPlace, timeOf } from "../../trajectories/by_place.ts";
import { type Goal, heldAt, type Targets, type Terms } from "./cost.ts";
import { type Described, ofSetInputs, TIME, type Tuning } from "./options.ts";
import { type Range, termsOf } from "./terms.ts";

/** Values by name. A list has one for each step, and its last is held. */
export type Schedule = Readonly<Record<string, number | readonly number[]>>;

/** What else a {@link Controller} can be told in a step. */
export interface ControlContext {
  /**
   * The measured disturbances. A list is a forecast whose first entry is for now. One that is left
   * out keeps its last value. A category is given by its level. A model with a calendar takes
   * `time`, a date such as "2026-04-07 12:00" on the plant's own clock, and then moves it on by
   * itself.
   */
  readonly disturbances?: Readonly<Record<string, number | string | readonly (number | string)[]>>;
  /** The inputs that really acted in the last step, where they were not those that it gave. */
  readonly applied?: Readonly<Record<string, number | string>>;
  /**
   * For this step, `[low, high]` in place of the option's. A side may be a list, whose first entry
   * is for the next step of a state, and for now of an input.
   */
  readonly limits?: Readonly<Record<string, readonly (number | readonly number[])[]>>;
  /** For this step, in place of the option's. A list starts now. */
  readonly prices?: Schedule;
}

function scheduleOf(value: z.ZodType<number>): z.ZodType<Record<string, number | number[]>> {
  return z.record(
    z.string(),
    z.union([value, listOf(value, "numbers")], "a number, or a list of numbers"),
  );
}

export const scheduleSchema: z.ZodType<Record<string, number | number[]>> = scheduleOf(
  finiteNumber,
);

/** A reading may be missing. */
const reading = z.custom<number>((value) => typeof value === "number", "a number");

const readingsSchema = scheduleOf(reading);
const appliedSchema = z.record(z.string(), reading);

const end = z.union([z.number(), z.literal([Infinity, -Infinity]), z.null()]);
const side = z.union([end, listOf(end, "numbers")], "a number, or a list of numbers");

const contextSchema = strictMap({
  limits: z.record(z.string(), z.tuple([side, side], "[low, high]")).optional(),
  prices: scheduleSchema.optional(),
  disturbances: z.record(z.string(), z.custom<number | string | (number | string)[]>()).optional(),
  applied: z.record(z.string(), z.custom<number | string>()).optional(),
});

export function measuredOf({ states }: Described, row: ArrayLike<number>): number[] {
  const measured = row?.length === states.length ? Array.from(row) : undefined;
  if (measured?.every((value) => typeof value === "number")) return measured;
  throw new InputError(
    `measured: expected a number for each of ${states.join(", ")}, found ${describe(row)}`,
  );
}

export function targetsOf(
  { states, inputs, angles }: Described,
  { scales, rules, terms }: Tuning,
  target: Schedule,
  { limits }: Terms = terms,
): Targets {
  const given = byPlace(
    [...states, ...inputs],
    under(["target"], () => validate(scheduleSchema, target)),
    "target",
  );
  const goalsFrom = (first: number, count: number): Goal[] =>
    given.slice(first, first + count).flatMap((value, index) => {
      if (value === undefined) return [];
      const values = typeof value === "number" ? [value] : value;
      const period = angles.find((angle) => angle.index === first + index)?.period;
      return { index, lows: values, highs: values, scale: scales[first + index], period };
    });
  const targets = {
    states: goalsFrom(0, states.length),
    inputs: goalsFrom(states.length, inputs.length),
  };
  const unset = targets.inputs.find(({ index }) => rules.isMeasured[index]);
  if (unset) {
    throw new OptionError(
      ["target"],
      `"${inputs[unset.index]}" is a disturbance, which the controller does not set`,
    );
  }
  if (targets.states.length + targets.inputs.length + limits.length > 0) return targets;
  throw new OptionError(
    ["target"],
    `expected a value for at least one of ${states.join(", ")}, found none`,
  );
}

function rangeOf(name: string, sides: readonly (number | null | (number | null)[])[]): Range {
  const [lows, highs] = [-Infinity, Infinity].map((open, k) =>
    [sides[k]].flat().map((own) => own ?? open)
  );
  for (let k = 0; k < Math.max(lows.length, highs.length); k++) {
    const [low, high] = [heldAt(lows, k), heldAt(highs, k)];
    if (low <= high && low < Infinity && high > -Infinity) continue;
    throw new OptionError(
      ["limits", name],
      `expected a low at or below the high, found ${low} and ${high}`,
    );
  }
  return [lows, highs];
}

function termsFor(plant: Described, tuning: Tuning, given: z.output<typeof contextSchema>): Terms {
  if (!given.limits && !given.prices) return tuning.terms;
  const { stated, rules: { isMeasured } } = tuning;
  const names = [...plant.states, ...plant.inputs];
  const ranges = byPlace(names, given.limits, "limits").map((sides, j) =>
    sides && !isMeasured[j - plant.states.length] ? rangeOf(names[j], sides) : stated.ranges[j]
  );
  const prices = ofSetInputs(plant, isMeasured, given.prices, "prices").map((own, a) =>
    own === undefined ? stated.prices[a] : [own].flat()
  );
  return termsOf(plant, tuning, { ranges, prices });
}

export function contextOf(
  plant: Described,
  tuning: Tuning,
  context: ControlContext,
  lastTime?: number,
): {
  forecasts: (number[] | undefined)[];
  applied: (number | undefined)[];
  terms: Terms;
  time?: number;
} {
  const { rules: { isMeasured }, horizon } = tuning;
  const { inputs, columns, dt = 0 } = plant;
  const given = validate(contextSchema, context);
  const waves = inputColumns(plant).flatMap((column) => column.waves ?? []);
  const { [TIME]: date, ...others } = given.disturbances ?? {};
  const next = (time: number, steps: number): number =>
    later(time, steps * dt, columns?.reading?.daysOff);
  const time = waves.length > 0 && date !== undefined
    ? timeOf(date, ["disturbances", TIME])
    : lastTime && next(lastTime, 1);
  const calendar = (time ? waves : []).map((
    wave,
  ) => [wave.name, Array.from({ length: horizon + 1 }, (_, k) => waveAt(wave, next(time!, k)))]);
  const disturbances = under(
    ["disturbances"],
    () =>
      validate(
        readingsSchema,
        spelledOut(plant, {
          ...Object.fromEntries(calendar),
          ...waves.length > 0 ? others : given.disturbances,
        }),
      ),
  );
  const applied = under(
    ["applied"],
    () => validate(appliedSchema, spelledOut(plant, given.applied ?? {})),
  );
  const forecasts = byPlace(inputs, disturbances, "disturbances").map((value, a) => {
    if (value === undefined) return undefined;
    if (isMeasured[a]) return [value].flat();
    throw new OptionError(
      ["disturbances"],
      `"${inputs[a]}" is set by the controller. Name it in the option disturbances`,
    );
  });
  const terms = termsFor(plant, tuning, given);
  return { forecasts, time, terms, applied: byPlace(inputs, applied, "applied") };
}
