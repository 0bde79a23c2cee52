import { fittedTaylor, type TaylorParameters } from "../../model/operators/fitted_taylor.ts";
import { InputError } from "../../support/input_error.ts";
import { positiveNumber, under, validate } from "../../support/validate.ts";
import type { System } from "../../systems/system.ts";
import type { LocalPredictor } from "./local_predictor.ts";

/** Options of {@link taylor}. */
export interface TaylorOptions {
  /** The equations, with their Jacobian. */
  readonly system: System;
  /** The time from a state to the next. */
  readonly dt: number;
}

/** One Euler step of the equations, linearised at the centre: ŷ = x + Δt [f(c) + J(c)(x − c)]. */
export function taylor(options: TaylorOptions): LocalPredictor {
  const system = options?.system;
  if (!system?.jacobian) {
    throw new InputError("the Taylor predictor needs equations: a system with a Jacobian");
  }
  const dt = under(["dt"], () => validate(positiveNumber, options.dt));
  const predictor: LocalPredictor<TaylorParameters> = {
    ...fittedTaylor,
    fit({ center, scaling: { offset, scale } }) {
      if (center.length !== system.states.length) {
        throw new InputError(
          `the Taylor predictor's system has ${system.states.length} states, and the data has ${center.length}`,
        );
      }
      const point = Array.from(center, (value, j) => offset[j] + scale[j] * value);
      const slope = system.jacobian!(point).flatMap((row, j) =>
        row.map((rate, k) => dt * rate * scale[k] / scale[j])
      );
      return {
        center: center.slice(),
        drift: Float64Array.from(system.field(point), (rate, j) => dt * rate / scale[j]),
        slope: Float64Array.from(slope),
      };
    },
  };
  return predictor;
}
