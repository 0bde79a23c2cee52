// Coordinates for a hidden state in which training is well conditioned.

import { atan2, norm } from "../../../numerics/elementary.ts";
import { eigentriples } from "../../../numerics/linear/eigen.ts";
import { columnDeviations, multiply, toRows, transpose } from "../../../numerics/linear/matrix.ts";
import {
  covarianceOf,
  type Sample,
  sampleOf,
  whiteningOf,
} from "../../../numerics/linear/regression.ts";
import { svd } from "../../../numerics/linear/svd.ts";

/** No direction is stretched more than this many times as much as the largest. */
const MOST_STRETCH = 1e6;

/** Each row times the transpose of a matrix. */
export function mapped({ values, width }: Sample, matrix: readonly (readonly number[])[]): Sample {
  return sampleOf(values.length / width, matrix.length, (k, row) => {
    for (let i = 0; i < row.length; i++) {
      for (let j = 0; j < width; j++) row[i] += matrix[i][j] * values[k * width + j];
    }
  });
}

/** To entries of variance 1 whose values and changes are both uncorrelated, the slowest first. */
export function slowFeatures(states: Sample, next: Sample): number[][] {
  const white = whiteningOf(states, 1 / MOST_STRETCH).forward.slice(1).map((row) => row.slice(1));
  const changes = { ...states, values: next.values.map((value, at) => value - states.values[at]) };
  const { u } = svd(covarianceOf(mapped(changes, white)), states.width);
  return multiply(transpose(u).reverse(), white);
}

/** To the real modes of A, in order of frequency, so that A becomes block diagonal. */
export function modalCoordinates(a: Float64Array, states: Sample): number[][] {
  const angle = ({ re, im }: { re: number; im: number }): number => atan2(im, re) - 1e-3 * re;
  return eigentriples(toRows(a, states.width)).filter(({ value }) => value.im >= 0)
    .sort((one, other) => angle(one.value) - angle(other.value))
    .flatMap(({ value, left }) => {
      const parts = [left.map(({ re }) => re), ...value.im > 0 ? [left.map(({ im }) => im)] : []];
      const size = norm(columnDeviations(mapped(states, parts).values, parts.length));
      return parts.map((part) => part.map((entry) => entry * Math.sqrt(parts.length) / size || 0));
    });
}
