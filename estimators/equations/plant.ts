// Equations as something to tune.

import { stepRoutine, tapsOf } from "../../model/equations/dynamics.ts";
import { type Equations, type Integrator, measuredAs } from "../../model/equations/equations.ts";
import { type Expression, namesIn } from "../../model/equations/expression.ts";
import { Routine } from "../../model/equations/routine.ts";
import type { Unknown } from "../tuning/descend.ts";
import type { Estimate, Tunable } from "../tuning/tunable.ts";
import type { Series } from "../validation/series.ts";
import { JUMP_WIDTH } from "./policy.ts";

/** Equations with all that has been found out about them. It is plain data. */
export interface Solution {
  readonly equations: Equations;
  readonly dt: number;
  readonly integrator: Integrator;
  readonly estimate: Estimate;
  /** A state among those of the data. Hidden states start from it. */
  readonly usual: Float64Array;
}

function namesUnderSign(expression: Expression): string[] {
  if (typeof expression !== "object") return [];
  const [operation, ...args] = expression;
  return args.flatMap(operation === "sign" ? namesIn : namesUnderSign);
}

/**
 * `sign` has no slope, though its jump decides where a run goes. So steps are differenced across
 * it.
 */
function acrossJumps(plant: Tunable, equations: Equations, scales: Float64Array): Tunable {
  const signed = equations.derivatives.flatMap(({ expression }) => namesUnderSign(expression));
  const places = [...scales.keys()].filter((i) => signed.includes(equations.derivatives[i].name));
  if (places.length === 0) return plant;
  const [from, above, below] = [scales.slice(), scales.slice(), scales.slice()];
  const held = new Float64Array(plant.taps.length);
  return {
    ...plant,
    step(state, inputs) {
      from.set(state);
      held.set(inputs);
      plant.step(state, inputs);
    },
    stepSlopes(out) {
      plant.stepSlopes(out);
      const stride = plant.size + equations.parameters.length + equations.correction.length;
      for (const j of places) {
        const reach = JUMP_WIDTH * scales[j];
        above.set(from);
        below.set(from);
        above[j] += reach;
        below[j] -= reach;
        plant.step(above, held);
        plant.step(below, held);
        for (let i = 0; i < plant.size; i++) {
          out[i * stride + j] = (above[i] - below[i]) / (2 * reach);
        }
      }
    },
  };
}

export function plantOf(
  { equations, integrator, dt, usual, estimate }: Omit<Solution, "estimate"> & {
    estimate: Pick<Estimate, "scales">;
  },
  series: Series,
): Tunable {
  const step = stepRoutine(equations, integrator, dt);
  const output = new Routine(equations, "outputs");
  const measured = measuredAs(equations);
  const stride = usual.length + unknownsOf(equations).length;
  const plant: Tunable = {
    size: usual.length,
    taps: tapsOf(equations, series),
    setValues: (values) => [step, output].forEach((routine) => routine.setValues(values)),
    step: (state, inputs) => step.run(state, inputs, state),
    output: (state, inputs, out) => output.run(state, inputs, out),
    stepSlopes: (out) => step.slopes(out, stride, "values"),
    outputSlopes: (out) => output.slopes(out, stride, "values"),
    stateAt: (row) =>
      usual.map((otherwise, i) => {
        const value = series.states[row * equations.outputs.length + measured[i]];
        return measured[i] < 0 || Number.isNaN(value) ? otherwise : value;
      }),
  };
  return acrossJumps(plant, equations, estimate.scales);
}

export function unknownsOf({ parameters, correction }: Equations): Unknown[] {
  return [
    ...parameters.map(({ guess, low, high }) => ({ size: Math.abs(guess), low, high })),
    ...correction.map(() => ({ size: 0 })),
  ];
}
