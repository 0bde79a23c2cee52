// What one call of `step` is given, checked and in the plant's order.

import { z } from "zod";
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
import { byPlace } from "../../trajectories/by_place.ts";
import type { Goal, Targets } from "./cost.ts";
import type { Described, Tuning } from "./options.ts";

/** Values by name. A list has one for each step, and its last is held. */
export type Schedule = Readonly<Record<string, number | readonly number[]>>;

/** What else a {@link Controller} can be told in a step. */
export interface ControlContext {
  /**
   * The measured disturbances. A list is a forecast whose first entry is for now. One that is left
   * out keeps its last value.
   */
  readonly disturbances?: Schedule;
  /** The inputs that really acted in the last step, where they were not those that it gave. */
  readonly applied?: Readonly<Record<string, number>>;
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

const contextSchema = strictMap({
  disturbances: scheduleOf(reading).optional(),
  applied: z.record(z.string(), finiteNumber).optional(),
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
  { scales, rules }: Tuning,
  target: Schedule,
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
  if (targets.states.length + targets.inputs.length + rules.limits.length > 0) return targets;
  throw new OptionError(
    ["target"],
    `expected a value for at least one of ${states.join(", ")}, found none`,
  );
}

export function contextOf(
  { inputs }: Described,
  { rules: { isMeasured } }: Tuning,
  context: ControlContext,
): { forecasts: (number[] | undefined)[]; applied: (number | undefined)[] } {
  const { disturbances, applied } = validate(contextSchema, context);
  const forecasts = byPlace(inputs, disturbances, "disturbances").map((value, a) => {
    if (value === undefined) return undefined;
    if (isMeasured[a]) return [value].flat();
    throw new OptionError(
      ["disturbances"],
      `"${inputs[a]}" is set by the controller. Name it in the option disturbances`,
    );
  });
  return { forecasts, applied: byPlace(inputs, applied, "applied") };
}
