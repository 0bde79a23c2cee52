import numeric from "numeric";
import { toRows } from "./matrix.ts";

/** A = U diag(values) Vᵀ */
export interface Svd {
  readonly u: number[][];
  readonly values: number[];
  readonly v: number[][];
}

/** The singular value decomposition of an n × n matrix. */
export function svd(matrix: Float64Array, n: number): Svd {
  // The library's thresholds are absolute, so it is given entries of at most 1.
  const scale = matrix.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  const { U, S, V } = numeric.svd(toRows(matrix.map((value) => value / scale), n));
  return { u: U, values: S.map((value: number) => value * scale), v: V };
}
