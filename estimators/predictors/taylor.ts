import { fittedTaylor, type TaylorParameters } from "../../model/operators/fitted_taylor.ts";
import type { Scaling } from "../../model/scaling.ts";
import { toRows } from "../../numerics/linear/matrix.ts";
import { InputError } from "../../support/input_error.ts";
import { positiveNumber, under, validate } from "../../support/validate.ts";
import type { System } from "../../systems/system.ts";
import { affineTrainer } from "./affine_trainer.ts";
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
  if (system.inputs?.length) {
    throw new InputError("the Taylor predictor needs a system without inputs");
  }
  const dt = under(["dt"], () => validate(positiveNumber, options.dt));

  /** For each state, Δt f(c) and then its row of Δt J(c), in scaled units. */
  function changeAt(center: Float64Array, { offset, scale }: Scaling): number[] {
    const d = system.states.length;
    if (center.length !== d) {
      throw new InputError(
        `the Taylor predictor's system has ${d} states, and the data has ${center.length}`,
      );
    }
    const point: number[] = [];
    for (let j = 0; j < d; j++) point.push(offset[j] + scale[j] * center[j]);
    const rates = system.field(point);
    const slopes = system.jacobian!(point);
    const weights: number[] = [];
    for (let j = 0; j < d; j++) {
      weights.push(dt * rates[j] / scale[j]);
      for (let k = 0; k < d; k++) weights.push(dt * slopes[j][k] * scale[k] / scale[j]);
    }
    return weights;
  }

  const predictor: LocalPredictor<TaylorParameters> = {
    ...fittedTaylor,
    fit({ center, scaling }) {
      const rows = toRows(changeAt(center, scaling), center.length + 1);
      return {
        center: center.slice(),
        drift: Float64Array.from(rows, ([drift]) => drift),
        slope: Float64Array.from(rows.flatMap((row) => row.slice(1))),
      };
    },
    emTrainer: (data) => affineTrainer(data, (center) => changeAt(center, data.scaling)),
  };
  return predictor;
}
