import { SingularValueDecomposition } from "ml-matrix";
import { pow } from "../elementary.ts";
import { toRows } from "./matrix.ts";

/** A = U diag(values) Vᵀ, the largest value first. */
export interface Svd {
  readonly u: number[][];
  readonly values: number[];
  readonly v: number[][];
}

/** The thin singular value decomposition of a matrix with so many columns. */
export function svd(matrix: Float64Array, columns: number): Svd {
  // Some of the library's thresholds are absolute, so it is given entries of at most 1.
  const scale = matrix.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  const { leftSingularVectors, diagonal, rightSingularVectors } = new SingularValueDecomposition(
    toRows(matrix.map((value) => value / scale), columns),
    { autoTranspose: true },
  );
  return {
    u: leftSingularVectors.to2DArray(),
    values: diagonal.map((value: number) => value * scale),
    v: rightSingularVectors.to2DArray(),
  };
}

/** A power of a symmetric positive definite matrix. */
export function symmetricPower(matrix: readonly (readonly number[])[], power: number): number[][] {
  const { u, values } = svd(Float64Array.from(matrix.flat()), matrix.length);
  const powers = values.map((value) => pow(value, power));
  return u.map((left) =>
    u.map((right) => powers.reduce((sum, value, k) => sum + left[k] * value * right[k], 0))
  );
}
