import type { Equations } from "../../numerics/least_squares.ts";
import { completeMonomials, type Monomials } from "../../numerics/monomials.ts";
import type { WeightedTransitions } from "../local_predictor.ts";

/** Φ(y − c) ≈ K Φ(x − c), or only its rows that predict the state: y − c ≈ P K Φ(x − c). */
export function edmdEquations(
  basis: Monomials,
  data: WeightedTransitions,
  rows: "all" | "state",
): Equations {
  const { x, y, center, dimension, outputs, weights, carried } = data, { size } = basis;
  const next = new Float64Array(size).fill(1);
  return {
    weights,
    features: size,
    targets: rows === "all" ? size : outputs,
    write(i: number, row: Float64Array): void {
      row[0] = 1;
      for (let j = 0; j < dimension; j++) row[j + 1] = x[i * dimension + j] - center[j];
      completeMonomials(basis, row);
      for (let j = 0; j < outputs; j++) next[j + 1] = y[i * outputs + j] - center[j];
      if (rows === "all") {
        for (let j = outputs; j < dimension; j++) {
          next[j + 1] = x[i * dimension + carried[j - outputs]] - center[j];
        }
        completeMonomials(basis, next);
        for (let m = 0; m < size; m++) row[size + m] = next[m];
      } else for (let j = 0; j < outputs; j++) row[size + j] = next[j + 1];
    },
  };
}
