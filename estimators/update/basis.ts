// The changes that an update may make to a step. Each pushes the state in one direction, in
// proportion to one feature. They are written in the outputs where they can be, since a real
// change, such as a narrower outlet, is then one or two of them.

import type { Tap } from "../../model/dynamics.ts";
import { multiply, toRows, transpose } from "../../numerics/linear/matrix.ts";
import {
  covarianceOf,
  fitAffine,
  type Sample,
  sampleOf,
  whiteningOf,
} from "../../numerics/linear/regression.ts";
import { rowNumbers, type Rows } from "../tuning/tunable.ts";

export interface Basis {
  /** Each has an entry for each of s. */
  readonly directions: readonly (readonly number[])[];
  /** Each is a row over (1, s, u). */
  readonly features: readonly (readonly number[])[];
}

/** The old model along the new rows. */
export interface Visited {
  readonly states: Sample;
  readonly outputs: Sample;
  readonly scales: Float64Array;
  /** The entries of s that noise disturbs. The others only remember. */
  readonly moved: readonly number[];
  readonly taps: readonly Tap[];
  readonly inputSizes: readonly number[];
  /** Whether an entry of s may be an angle. */
  readonly mayTurn: boolean;
}

/**
 * What the outputs leave of the state is read by so many principal components, none stretched by
 * more than this.
 */
const HIDDEN = { most: 4, floor: 0.03 };

const RIDGE = 1e-6;

/**
 * Whether an entry of the state goes with an angle. A linear term in it would not repeat with each
 * turn.
 */
function followsAngle({ values, width }: Sample, i: number, rows: Rows): boolean {
  const { states, angles, columns } = rows.series;
  const numbers = rowNumbers(rows);
  return angles.some(({ index }) => {
    const angleAt = (k: number): number => states[numbers[k] * columns.states.length + index];
    const known = [...numbers.keys()].filter((k) => !Number.isNaN(angleAt(k)));
    const [own, both, , angle] = covarianceOf(
      sampleOf(
        known.length,
        2,
        (k, row) => row.set([values[known[k] * width + i], angleAt(known[k])]),
      ),
    );
    return both * both > 0.9 * own * angle;
  });
}

function scaledBy(
  { values, width }: Sample,
  units: ArrayLike<number>,
  shifts?: ArrayLike<number>,
): Sample {
  return {
    width,
    values: values.map((own, at) => (own - (shifts?.[at % width] ?? 0)) * units[at % width]),
  };
}

export function basisOf(visited: Visited, rows: Rows): Basis {
  const { scales, moved, taps, inputSizes, mayTurn } = visited;
  const { stateMoments: { means, deviations }, inputMoments } = rows.series;
  const size = scales.length;
  const outputs = scaledBy(visited.outputs, deviations.map((own) => 1 / own), means);
  const states = scaledBy(visited.states, scales.map((scale) => 1 / scale));
  const { coefficients, residuals } = fitAffine(outputs, states, RIDGE);
  const [offsets, ...byOutput] = transpose(toRows(coefficients, 1 + outputs.width));
  const { forward, backward } = whiteningOf(residuals, HIDDEN.floor);
  const hidden = Math.max(0, Math.min(HIDDEN.most, size - outputs.width));
  const directions = [...byOutput, ...transpose(backward.slice(1)).slice(1, 1 + hidden)]
    .slice(0, moved.length)
    .map((own) => own.map((entry, i) => moved.includes(i) ? entry * scales[i] : 0));

  // Rows over (1, s), for the scaled s.
  const readings = toRows(fitAffine(states, outputs, RIDGE).coefficients, 1 + size);
  const explained = multiply(transpose(byOutput), readings);
  const left = explained.map((row, i) =>
    row.map((entry, j) => Number(j === i + 1) - entry - (j === 0 ? offsets[i] : 0))
  );
  const components = multiply(forward.slice(1, 1 + hidden).map((row) => row.slice(1)), left);
  const isRead = Array.from(scales, (_, i) => !(mayTurn && followsAngle(states, i, rows)));
  const none = Array<number>(1 + size + taps.length).fill(0);
  const features = [
    none.with(0, 1),
    ...[...readings, ...components].map(([offset, ...row]) =>
      none.map((_, j) => j === 0 ? offset : isRead[j - 1] ? row[j - 1] / scales[j - 1] : 0)
    ),
    ...taps.map(({ input }, t) =>
      none.with(0, -inputMoments.means[input] / inputSizes[input])
        .with(1 + size + t, 1 / inputSizes[input])
    ),
  ];
  return { directions, features };
}
