import { InputError } from "../../support/input_error.ts";
import { positiveNumber, under, validate } from "../../support/validate.ts";
import type { System } from "../../systems/system.ts";
import type { FittedPredictor, LocalPredictor } from "../local_predictor.ts";

/** Options of {@link taylor}. */
export interface TaylorOptions {
  /** The equations, with their Jacobian. */
  readonly system: System;
  /** The time from a state to the next. */
  readonly dt: number;
}

/** The affine map ŷ = x + drift + slope (x − center). */
export interface TaylorParameters {
  /** c */
  readonly center: Float64Array;
  /** Δt f(c) */
  readonly drift: Float64Array;
  /** Δt J(c), row by row. */
  readonly slope: Float64Array;
}

export const fittedTaylor: FittedPredictor<TaylorParameters> = {
  name: "taylor",
  parameterCount: ({ drift, slope }) => drift.length + slope.length,
  predict({ center, drift, slope }, x, out) {
    const d = center.length;
    for (let at = 0; at < x.length; at += d) {
      for (let j = 0; j < d; j++) {
        let change = drift[j];
        for (let k = 0; k < d; k++) change += slope[j * d + k] * (x[at + k] - center[k]);
        out[at + j] = x[at + j] + change;
      }
    }
  },
};

/** One Euler step of the equations, linearised at the centre: ŷ = x + Δt [f(c) + J(c)(x − c)]. */
export function taylor(options: TaylorOptions): LocalPredictor<TaylorParameters> {
  const system = options?.system;
  if (!system?.jacobian) {
    throw new InputError("the Taylor predictor needs equations: a system with a Jacobian");
  }
  const dt = under(["dt"], () => validate(positiveNumber, options.dt));
  return {
    ...fittedTaylor,
    fit({ center }) {
      if (center.length !== system.states.length) {
        throw new InputError(
          `the Taylor predictor's system has ${system.states.length} states, and the data has ${center.length}`,
        );
      }
      const point = Array.from(center);
      return {
        center: center.slice(),
        drift: Float64Array.from(system.field(point), (rate) => dt * rate),
        slope: Float64Array.from(system.jacobian!(point).flat(), (rate) => dt * rate),
      };
    },
  };
}
