import { SingularValueDecomposition } from "ml-matrix";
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
