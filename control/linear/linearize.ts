import { z } from "zod";
import { driftsOf, modeOf } from "../../analysis/behaviour.ts";
import { doubtsOf } from "../../analysis/doubts.ts";
import { errorBarsAt } from "../../analysis/error_bars.ts";
import { gainsOf, HeldInputs, INTEGRATING } from "../../analysis/held_inputs.ts";
import { type Transfer, transfersOf } from "../../analysis/transfer.ts";
import type { Model } from "../../model/model.ts";
import { phasor, scaled } from "../../numerics/frequency/complex.ts";
import type { Complex } from "../../numerics/linear/eigen.ts";
import { finiteNumber, OptionError, strictMap, validate } from "../../support/validate.ts";
import { asNumbers } from "../../trajectories/by_place.ts";
import { findPoint } from "./operating_point.ts";
import { continuousSystem, discreteSystem, type Matrices, polesOf } from "./state_space.ts";

/** Options of {@link linearize}. */
export interface LinearizeOptions {
  /**
   * Values of inputs and states, by name. States that are left out are those of the equilibrium.
   * Inputs that are left out are those that hold the given states, or else the data's means. A
   * category is given as one of its levels, and is otherwise at its commonest.
   */
  readonly at?: Readonly<Record<string, number | string>>;
  /** Whether to give ẋ = A x + B u in place of x⁺ = A x + B u. */
  readonly continuous?: boolean;
}

/** A linear model of the deviations from one point, in the user's units. */
export interface Linearization extends Matrices {
  /** The names of x. After the model's states come past values, or hidden ones. */
  readonly states: string[];
  /** The names of u. */
  readonly inputs: string[];
  /** The names of y, which are the model's states. */
  readonly outputs: string[];
  /** The step, or 0 if it is continuous. */
  readonly dt: number;
  /** The point, by the names of the outputs and inputs. */
  readonly at: Record<string, number>;
  /** Whether the model rests there. If not, the deviations are from a point that moves. */
  readonly isEquilibrium: boolean;
  /** Whether the point lies outside the training data. */
  readonly isOutside: boolean;
  /** The outputs at each equilibrium that was found under these inputs. */
  readonly equilibria: number[][];
  /** The eigenvalues of A, the slowest to die first. */
  readonly poles: Complex[];
  /**
   * For each output, the shift of its equilibrium per unit of each input. Absent for an integrator.
   */
  readonly gain?: number[][];
  /** Sentences on what to be wary of. */
  readonly notes: string[];
  /**
   * For each output, the transfer function from each input. It has the least order that the data
   * supports, and its dead time apart.
   */
  readonly transfer: Transfer[][];
  /**
   * The standard errors of `gain`, of the outputs at an equilibrium, and of each pole's time
   * constant. Absent for a model that held out no rows, or is from an earlier release.
   */
  readonly errors?: {
    readonly gain?: number[][];
    readonly at?: Record<string, number>;
    readonly timeConstants: number[];
  };
}

const schema = strictMap({
  at: z.record(z.string(), z.union([finiteNumber, z.string()], "a finite number")).default({}),
  continuous: z.boolean().default(false),
});

/**
 * The linear model at an operating point.
 *
 * @example
 * ```ts
 * import { edmd, fit, linearize, simulate, twoTanks } from "@koopman/cw-edmd";
 * import assert from "node:assert";
 *
 * const record = simulate(twoTanks, { dt: 5, steps: 500 });
 * const model = fit(record, { predictor: edmd({ degree: 4 }), clusters: 1, delays: 0 });
 * const { at, gain } = linearize(model, { at: { pump: 1 } });
 * assert(Math.abs(at.lower - 1) < 0.01 && Math.abs(gain![1][0] - 2) < 0.05);
 * ```
 */
export function linearize(model: Model, options: LinearizeOptions = {}): Linearization {
  const { at, continuous } = validate(schema, options);
  const map = new HeldInputs(model);
  const { state, inputs, values, isEquilibrium, isOutside, equilibria, notes } = findPoint(
    model,
    map,
    asNumbers(map.data.layout, at, "at"),
  );
  const slopes = map.slopes(state);
  const discrete = discreteSystem(map, slopes, map.tangent(state));
  if (![discrete.A, discrete.B].flat(2).every(Number.isFinite)) {
    throw new OptionError(
      ["at"],
      "the model overflows at this point, which is far outside its data",
    );
  }
  const poles = polesOf(discrete);
  const integrates = poles.some(({ re, im }) => Math.hypot(re - 1, im) < INTEGRATING);
  const system = continuous
    ? continuousSystem(discrete, model.dt, map.inputScales)
    : { ...discrete, poles, isExact: true };
  const persistence = ({ re, im }: Complex): number => continuous ? re : Math.hypot(re, im);
  const { A, B, C, D, states } = system;
  let transfer: Transfer[][] | undefined;
  const point = [...values, ...inputs];
  const gain = integrates ? undefined : gainsOf(slopes);
  const sorted = system.poles.toSorted((a, b) => persistence(b) - persistence(a));
  const resting = { state, inputs, values, isAtRest: isEquilibrium };
  const bars = errorBarsAt(model, resting);
  const rateOf = (pole: Complex): number => modeOf(pole, model.dt).decayRate;
  const errors = bars && {
    gain: gain && bars.gains,
    at: isEquilibrium
      ? Object.fromEntries(model.states.map((name, j) => [name, bars.values[j]]))
      : undefined,
    timeConstants: sorted.map((pole) => {
      const own = continuous
        ? scaled(phasor(pole.im * model.dt), Math.exp(pole.re * model.dt))
        : pole;
      return bars.ofPole(own, rateOf) / rateOf(own) ** 2 || 0;
    }),
  };
  return {
    A,
    B,
    C,
    D,
    states,
    inputs: [...model.inputs],
    outputs: [...model.states],
    dt: continuous ? 0 : model.dt,
    at: Object.fromEntries([...model.states, ...model.inputs].map((name, j) => [name, point[j]])),
    isEquilibrium,
    isOutside,
    equilibria: equilibria.map((one) => [...one.values]),
    poles: sorted,
    gain,
    notes: [
      ...notes,
      ...doubtsOf(model, { point: resting, gains: gain, gainErrors: errors?.gain }),
      ...driftsOf(model).flatMap((drift, j) =>
        drift === 0
          ? []
          : `${model.states[j]} also drifts by ${
            Number(drift.toPrecision(3))
          } in each step, which is left out here`
      ),
      ...system.isExact ? [] : [
        "no continuous system has exactly this model's delays or alternating poles, so A, B, C and D are the bilinear (Tustin) approximation, whose states only resemble the named ones. The transfer function keeps a dead time exact",
      ],
    ],
    // It takes far longer than the rest, which a program may want at many points.
    get transfer(): Transfer[][] {
      return transfer ??= transfersOf(map, slopes, continuous);
    },
    errors,
  };
}
