// Ways to give a model more freedom. None changes what it predicts, so training goes on from there.

import type { Dictionary } from "../../../model/operators/dictionary.ts";
import { featureCount } from "../../../model/refined/features.ts";
import { Filter } from "../../../model/refined/filter.ts";
import {
  type Correction,
  type Dynamics,
  inputColumn,
  regressorCount,
  type StateSpace,
} from "../../../model/refined/state_space.ts";
import { sumOfSquares, toRows } from "../../../numerics/linear/matrix.ts";
import { columnsOf } from "../../../numerics/linear/regression.ts";
import { monomials } from "../../../numerics/monomials.ts";
import { randomStream } from "../../../numerics/statistics/random.ts";
import { afterHistory, lengthOf, totalLength } from "../../held_out/series.ts";
import { isHidden } from "../training/parameters.ts";
import { regressorsAlong, type Track } from "../training/track.ts";
import type { Material } from "../training/windows.ts";
import { type GateStart, splitGates, startGates } from "./gates.ts";

/** The freedom of a correction. */
export interface Form {
  /** Undefined for a dictionary. */
  readonly degree?: number;
  readonly clusters: number;
  /** The length of h in the hidden form, and 0 in the delay form. */
  readonly hidden: number;
  /** Whether the inputs enter the nonlinear terms. In many plants they do not. */
  readonly readsInputs: boolean;
}

export function isLinear({ degree, clusters }: Form): boolean {
  return degree === 1 && clusters === 1;
}

const FOLLOWED = { rows: 3000, stretch: 150 };

/** The filter's states along some of the training rows. */
export function filteredTrack(
  dynamics: Dynamics,
  { series, training, delays, dictionary }: Material,
): Track {
  const filter = new Filter(dynamics, series.columns, dictionary);
  const stretches = afterHistory(training, delays);
  const stride = FOLLOWED.stretch * Math.ceil(totalLength(stretches) / FOLLOWED.rows);
  const rows: number[] = [];
  const states: number[] = [];
  let passed = 0;
  for (const stretch of stretches) {
    for (let row = stretch.start; row < stretch.end; row++) {
      if ((passed + row - stretch.start) % stride >= FOLLOWED.stretch) continue;
      if (row > stretch.start && rows.at(-1) === row - 1) {
        filter.predict(series.inputs, row - 1);
        filter.correct(series, row);
      } else filter.guess(series, row);
      rows.push(row);
      states.push(...filter.state);
    }
    passed += lengthOf(stretch);
  }
  return {
    rows: Int32Array.from(rows),
    states: Float64Array.from(states),
    noise: dynamics.observer.noise,
  };
}

/** A matrix with zeros added below and to the right. */
function padded(
  matrix: Float64Array,
  from: { rows: number },
  to: { rows: number; columns: number },
): Float64Array {
  const result = new Float64Array(to.rows * to.columns);
  const columns = matrix.length / from.rows;
  for (let i = 0; i < from.rows; i++) {
    result.set(matrix.subarray(i * columns, (i + 1) * columns), i * to.columns);
  }
  return result;
}

/** Adds random directions, of the size of the others, along which h is still 0. */
function withRank(correction: Correction, size: number, rank: number, seed: number): Correction {
  const { directions, global, locals } = correction;
  const rows = directions.length / size;
  const random = randomStream(seed, "directions");
  const typical = Math.sqrt(sumOfSquares(directions) / directions.length);
  return {
    ...correction,
    directions: padded(directions, { rows: size }, { rows: size, columns: rank })
      .map((entry, at) => at % rank < rows ? entry : typical * random.normal()),
    global: padded(global, { rows }, { rows: rank, columns: global.length / rows }),
    locals: padded(locals, { rows }, { rows: rank, columns: locals.length / rows }),
  };
}

/**
 * Moves each weight of W₀ to its monomial's place in a larger φ. A dictionary's all start at zero.
 */
function withBasis(
  correction: Correction,
  space: StateSpace,
  basis: Pick<Correction, "reach" | "degree">,
  dictionary?: Dictionary,
): Correction {
  const width = regressorCount(space);
  const rows = correction.directions.length / space.size;
  const names = ({ reach, degree }: typeof basis): string[] =>
    Array.from(
      { length: featureCount(width, { reach, degree }, dictionary) },
      (_, m) =>
        m < width
          ? `z ${m}`
          : degree
          ? `${monomials(reach - 1, degree).variables[m - width + reach]}`
          : `${reach} ${m}`,
    );
  const [before, after] = [correction, basis].map(names);
  const global = toRows(correction.global, before.length).flatMap((weights) =>
    after.map((name) => weights[before.indexOf(name)] ?? 0)
  );
  const clusters = correction.gates.length / correction.reach;
  return {
    ...correction,
    ...basis,
    global: Float64Array.from(global),
    gates: padded(correction.gates, { rows: clusters }, { rows: clusters, columns: basis.reach }),
    locals: padded(correction.locals, { rows: rows * clusters }, {
      rows: rows * clusters,
      columns: basis.reach,
    }),
  };
}

export interface GrowthOptions {
  readonly gateStart: GateStart;
  readonly seed: number;
}

function withClusters(
  correction: Correction,
  dynamics: Dynamics,
  material: Material,
  options: GrowthOptions & { clusters: number },
): Correction {
  const { space } = dynamics;
  const { reach } = correction;
  const track = filteredTrack(dynamics, material);
  const points = columnsOf(regressorsAlong(space, material.series, track), 0, reach - 1);
  if (correction.gates.length === 0) {
    const gates = startGates(
      { points, rows: track.rows, states: space.size - space.integrators },
      options,
    );
    return {
      ...correction,
      gates,
      locals: new Float64Array(correction.directions.length / space.size * gates.length),
    };
  }
  const { gates, parents } = splitGates(correction.gates, points, options);
  const locals = toRows(correction.locals, correction.gates.length).flatMap((own) =>
    parents.flatMap((g) => own.slice(g * reach, (g + 1) * reach))
  );
  return { ...correction, gates, locals: Float64Array.from(locals) };
}

export function grow(
  dynamics: Dynamics,
  form: Form,
  material: Material,
  options: GrowthOptions,
): Dynamics {
  const { space } = dynamics;
  const reach = form.readsInputs ? regressorCount(space) : inputColumn(space);
  let correction = withBasis(
    space.corrections[0],
    space,
    { reach, degree: form.degree },
    material.dictionary,
  );
  if (form.hidden > 0) {
    const linear = isHidden(correction) ? correction.linear : new Float64Array(space.base.length);
    correction = withRank({ ...correction, linear }, space.size, form.hidden, options.seed);
  }
  // Where every state integrates, z may hold only its constant, and a gate has nothing to read.
  if (reach > 1 && form.clusters > Math.max(1, correction.gates.length / reach)) {
    correction = withClusters(correction, dynamics, material, {
      ...options,
      clusters: form.clusters,
    });
  }
  return { ...dynamics, space: { ...space, corrections: [correction] } };
}
