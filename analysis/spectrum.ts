import { differentiable, dynamicsOf } from "../model/create_runner.ts";
import { Forecaster, type Start } from "../model/forecaster.ts";
import type { LocalOperators } from "../model/kind.ts";
import { localOperatorsOf } from "../model/kinds.ts";
import { type Model, sourceOf } from "../model/model.ts";
import type { ModelSource } from "../model/model_data.ts";
import { type KoopmanParameters, type KoopmanPredictor, LIFT } from "../model/operators/koopman.ts";
import { noScaling } from "../model/scaling.ts";
import { type Complex, eigentriples } from "../numerics/linear/eigen.ts";
import { dot, sumOfSquares } from "../numerics/linear/matrix.ts";
import { invertLower, unpackLower } from "../numerics/linear/triangular.ts";
import { monomials } from "../numerics/monomials.ts";
import { InputError } from "../support/input_error.ts";
import { tangentAt } from "./tangent.ts";

/** An eigenvalue of a Koopman matrix, with its eigenfunction ψ and its mode. */
export interface Eigenpair {
  /** λ, by which one step multiplies ψ. */
  readonly discrete: Complex;
  /** log(λ) / Δt, per unit of time. */
  readonly continuous: Complex;
  /** Cycles per unit of time: |Im continuous| / 2π. */
  readonly frequency: number;
  /** −Re continuous. A negative rate is growth. */
  readonly decayRate: number;
  /**
   * ResDMD's ‖ψ(y) − λ ψ(x)‖ / ‖ψ(x)‖ on the operator's data. A large one marks a spurious pair.
   */
  readonly residual: number;
  /** For each state, in the user's units: the state is the sum of mode · ψ over all pairs. */
  readonly mode: readonly Complex[];
  /**
   * ψ at a state, or at recent states for a model with delays. Its mean square on the data is 1.
   */
  eigenfunction(start: Start): Complex;
}

/** The eigenpairs of one operator, the largest |λ| first. */
export interface Spectrum {
  /** The cluster's index, or the global operator of the variance gate. */
  readonly operator: number | "global";
  /** One for each function of the basis, but for monomials with an input. */
  readonly eigenpairs: readonly Eigenpair[];
}

/** ‖Lᵀ g‖ for a lower-triangular L, and a g that is 0 outside the `kept` entries. */
function normUnder(lower: Float64Array, kept: readonly number[], g: readonly Complex[]): number {
  const n = Math.sqrt(lower.length);
  const product = new Float64Array(2 * n);
  kept.forEach((m, k) => {
    for (let j = 0; j <= m; j++) {
      product[j] += lower[m * n + j] * g[k].re;
      product[n + j] += lower[m * n + j] * g[k].im;
    }
  });
  return Math.sqrt(sumOfSquares(product));
}

const times = ({ re, im }: Complex, factor: number): Complex => ({
  re: re * factor,
  im: im * factor,
});

/**
 * The functions that remain when inputs are held at the centre, where any monomial with one is 0.
 */
function stateFunctions(
  parameters: KoopmanParameters & { degree?: number },
  states: number,
): number[] {
  const { degree, center, koopman } = parameters;
  const all = Array.from({ length: Math.sqrt(koopman.length) }, (_, m) => m);
  if (degree === undefined) return all;
  const { variables } = monomials(center.length, degree);
  return all.filter((m) => variables[m].every((j) => j < states));
}

/** How the operators' variables relate to the user's. */
interface Coordinates {
  /** How many of them are the state. Inputs follow. */
  readonly states: number;
  /**
   * For each of the user's states: a constant, and then its share of the first few variables, near
   * these.
   */
  readoutAt(center: Float64Array): number[][];
  readonly dt: number;
  readonly predictor: KoopmanPredictor;
  of(start: Start): Float64Array;
}

function coordinatesOf(source: ModelSource, local: LocalOperators): Coordinates {
  const { layout, scaling } = source.data;
  const inputs = [...scaling.offset.subarray(scaling.offset.length - layout.inputs.length)];
  const dynamics = differentiable(dynamicsOf(source), source.data);
  const { size } = dynamics;
  const { offset, scale } = local.scaling ?? noScaling(size);
  const forecaster = new Forecaster(source);
  return {
    states: size,
    readoutAt(center) {
      const state = Array.from({ length: size }, (_, i) => offset[i] + scale[i] * center[i]);
      return tangentAt(dynamics, source.data, { state, inputs }).observation
        .map(([constant, ...row]) => [
          constant + dot(row, offset),
          ...row.map((slope, i) => slope * scale[i]),
        ]);
    },
    dt: layout.dt,
    predictor: local.predictor as KoopmanPredictor,
    of(start) {
      const state = forecaster.stateAt(start);
      return local.variablesOf?.(state) ?? state;
    },
  };
}

function eigenpairs(parameters: KoopmanParameters, coordinates: Coordinates): Eigenpair[] {
  const { states, dt, predictor } = coordinates;
  const { center, koopman } = parameters;
  const readout = coordinates.readoutAt(center);
  const size = Math.sqrt(koopman.length);
  const kept = stateFunctions(parameters, states);
  const gram = invertLower(unpackLower(parameters.whitener, size), size);
  const misfit = unpackLower(parameters.residual, size);
  // Monomials differ in size by many orders, which would cost the eigenvalues their accuracy.
  const norms = kept.map((m) => Math.sqrt(sumOfSquares(gram.subarray(m * size, (m + 1) * size))));
  const balanced = kept.map((m, i) =>
    kept.map((n, k) => koopman[m * size + n] * norms[k] / norms[i])
  );

  return eigentriples(balanced).map(({ value, left, right }) => {
    const raw = left.map((entry, k) => times(entry, 1 / norms[k]));
    const norm = normUnder(gram, kept, raw) || 1;
    const rootMeanSquare = norm / norms[0];
    const continuous = {
      re: Math.log(Math.hypot(value.re, value.im)) / dt,
      im: Math.atan2(value.im, value.re) / dt,
    };
    return {
      discrete: value,
      continuous,
      frequency: Math.abs(continuous.im) / (2 * Math.PI),
      decayRate: -continuous.re,
      residual: normUnder(misfit, kept, raw) / norm,
      // x = c · 1 + (x − c), and 1 and x − c are the first monomials.
      mode: readout.map(([constant, ...shares]) => {
        const weights = [constant + dot(shares, center), ...shares].map((weight, m) =>
          weight * norms[m]
        );
        const part = (key: keyof Complex): number => dot(weights, right.map((entry) => entry[key]));
        return times({ re: part("re"), im: part("im") }, rootMeanSquare);
      }),
      eigenfunction(start: Start): Complex {
        const point = coordinates.of(start);
        const phi = predictor[LIFT](
          parameters,
          center.map((held, j) => j < states ? point[j] : held),
          0,
        );
        const part = (key: keyof Complex): number =>
          kept.reduce((sum, m, k) => sum + raw[k][key] * phi[m], 0);
        return times({ re: part("re"), im: part("im") }, 1 / rootMeanSquare);
      },
    };
  }).sort((a, b) => a.decayRate - b.decayRate || b.discrete.im - a.discrete.im);
}

export function hasSpectrum(model: Model): boolean {
  return LIFT in (localOperatorsOf(sourceOf(model))?.predictor ?? {});
}

/**
 * The Koopman spectrum of each operator of an EDMD model. Inputs are held at the operator's centre.
 * A state-space model gives that of the best linear operator for each of its regions. These
 * eigenvalues are local, and a small residual proves nothing of the whole system: `attractors`
 * gives its own.
 *
 * @example
 * ```ts
 * import { duffing, edmd, fit, sample, spectrum } from "@koopman/cw-edmd";
 * import assert from "node:assert";
 *
 * const nearFocus = { center: [1, 0], halfWidths: 0.05 };
 * const { train } = sample(duffing, { sampler: "uniform", ...nearFocus, n: 500, dt: 0.05 });
 * const [{ eigenpairs }] = spectrum(fit(train, { predictor: edmd({ degree: 3 }), clusters: 1 }));
 * const { re, im } = eigenpairs[1].continuous;
 * assert(Math.hypot(re + 0.125, im - 1.4087) < 1e-3);
 * ```
 */
export function spectrum(model: Model): Spectrum[] {
  const source = sourceOf(model);
  const local = localOperatorsOf(source);
  if (source.data.adjustment) {
    throw new InputError(
      "an update leaves a model's local operators behind. Use attractors or linearize",
    );
  }
  if (!local || !hasSpectrum(model)) {
    const found = local
      ? `this model's predictor is ${local.predictor.name}`
      : "this model has none";
    throw new InputError(`only EDMD has a Koopman matrix, and ${found}`);
  }
  const coordinates = coordinatesOf(source, local);
  const pairsOf = (parameters: unknown): Eigenpair[] =>
    eigenpairs(parameters as KoopmanParameters, coordinates);
  return [
    ...local.operators.map(({ parameters }, g) => ({
      operator: g,
      eigenpairs: pairsOf(parameters),
    })),
    ...local.global ? [{ operator: "global" as const, eigenpairs: pairsOf(local.global) }] : [],
  ];
}
