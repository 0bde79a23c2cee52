import { z } from "zod";
import { describe } from "../support/describe.ts";
import { InputError, messageOf } from "../support/input_error.ts";
import { finiteNumber, listOf, validate } from "../support/validate.ts";
import { type Box, inputDomainOf, type System } from "./system.ts";

/** Throws unless a user's system has the right shape, and gives results of the right shape. */
export function checkSystem(system: System): void {
  try {
    const { states, inputs = [] } = validate(
      z.object({
        states: listOf(z.string(), "names"),
        inputs: z.array(z.string(), "a list of names").optional(),
      }),
      system,
    );
    const boxOf = ({ length }: string[]): z.ZodType<Box | undefined> => {
      const vector = z.array(finiteNumber, `a list of ${length} numbers`).length(length);
      return z.object({ center: vector, halfWidths: vector }).optional();
    };
    const method = z.custom((value) => typeof value === "function", "a function");
    const { domain } = validate(
      z.object({
        angles: z.array(z.enum(states)).optional(),
        domain: boxOf(states),
        inputDomain: boxOf(inputs),
        field: method,
        jacobian: method.optional(),
        flow: method.optional(),
      }),
      system,
    );
    const point = domain?.center ?? states.map(() => 1);
    const expectRow = (row: unknown, what: string): void => {
      if (Array.isArray(row) && row.length === states.length) return;
      throw new Error(`${what}: expected a list of ${states.length}, found ${describe(row)}`);
    };
    expectRow(
      system.field(point, inputs.length > 0 ? inputDomainOf(system).center : undefined),
      "field",
    );
    const jacobian = system.jacobian?.(point);
    if (system.jacobian) [jacobian, ...jacobian ?? []].forEach((row) => expectRow(row, "jacobian"));
  } catch (error) {
    throw new InputError(`not a usable system. ${messageOf(error)}`);
  }
}
