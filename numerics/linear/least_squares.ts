import { InputError } from "../../support/input_error.ts";
import { createWorkspace } from "../kernels/workspace.ts";
import { sumOfSquares } from "./matrix.ts";
import { svd } from "./svd.ts";
import { invertLower } from "./triangular.ts";

/** Weighted equations tᵢ ≈ B φᵢ, given one at a time so that Φ is never held whole. */
export interface Equations {
  readonly weights: Float64Array;
  readonly features: number;
  readonly targets: number;
  /** Writes φᵢ and then tᵢ. */
  write(i: number, row: Float64Array): void;
  /** Triples (j, f, g): `write` leaves out entry j, which is the product of the earlier f and g. */
  readonly products?: readonly (readonly [number, number, number])[];
}

/** √W Φ = Q R, and the targets in the basis Q. */
export interface Factorization {
  readonly features: number;
  /** Rᵀ, which is the Cholesky factor of Φᵀ W Φ up to signs. */
  readonly lower: Float64Array;
  /** (Qᵀ √W T)ᵀ: a row for each target. */
  readonly projected: Float64Array;
  /**
   * If asked for: the lower-triangular E with E Eᵀ = Σ w e eᵀ, e being the residual of a full-rank
   * fit.
   */
  readonly residual: Float64Array;
  /** Singular values below this share of the largest are rounding error. */
  readonly rankTolerance: number;
}

/** The rows that `absorbRows` takes. */
export const TILE = 24;

/** Householder QR, which unlike the normal equations does not square the condition number. */
export function factorize(
  { weights, features, targets, write, products = [] }: Equations,
  withResidual: boolean = false,
): Factorization {
  const columns = features + targets;
  const reduced = withResidual ? columns : features;
  const { r, tile, tileWeights, triples, kernels, release } = createWorkspace({
    r: reduced * columns,
    tile: columns * TILE,
    tileWeights: TILE,
  }, { triples: 3 * products.length });
  const derived = new Set(products.map(([j]) => j));
  const written = Int32Array.from({ length: columns }, (_, j) => j).filter((j) => !derived.has(j));
  triples.set(products.flat());
  r.fill(0);
  const row = new Float64Array(columns);
  for (let i = 0; i < weights.length;) {
    let filled = 0;
    for (; i < weights.length && filled < TILE; i++) {
      if (weights[i] === 0) continue;
      write(i, row);
      for (let k = 0; k < written.length; k++) tile[written[k] * TILE + filled] = row[written[k]];
      tileWeights[filled++] = weights[i];
    }
    if (filled < TILE) {
      tileWeights.fill(0, filled);
      for (const j of written) tile.fill(0, j * TILE + filled, (j + 1) * TILE);
    }
    // deno-fmt-ignore
    kernels.completeRows(
      tile.byteOffset, columns, triples.byteOffset, products.length, tileWeights.byteOffset,
    );
    kernels.absorbRows(r.byteOffset, reduced, columns, tile.byteOffset);
  }
  const transposed = new Float64Array(columns * features);
  for (let k = 0; k < features; k++) {
    for (let j = k; j < columns; j++) transposed[j * features + k] = r[k * columns + j];
  }
  const residual = new Float64Array((reduced - features) ** 2);
  for (let k = features; k < reduced; k++) {
    for (let j = k; j < columns; j++) {
      residual[(j - features) * targets + k - features] = r[k * columns + j];
    }
  }
  release();
  if (!transposed.every(Number.isFinite)) {
    throw new InputError("a feature is not a number, or too large to square. Rescale the data");
  }
  return {
    features,
    lower: transposed.subarray(0, features * features),
    projected: transposed.subarray(features * features),
    residual,
    rankTolerance: Number.EPSILON * Math.max(weights.length, features),
  };
}

/** B, a row for each target. Where Φ is rank-deficient, the B of minimum norm. */
export function solve(
  { features: n, lower, projected, rankTolerance }: Factorization,
): Float64Array {
  const solution = new Float64Array(projected.length);
  // ‖R‖_F ‖R⁻¹‖_F bounds the condition number from above; it is NaN where R is singular.
  const condition = Math.sqrt(sumOfSquares(lower) * sumOfSquares(invertLower(lower, n)));
  if (condition * rankTolerance < 1) {
    solution.set(projected);
    for (let at = 0; at < solution.length; at += n) {
      for (let i = n - 1; i >= 0; i--) {
        const x = solution[at + i] /= lower[i * n + i];
        for (let k = 0; k < i; k++) solution[at + k] -= lower[i * n + k] * x;
      }
    }
    return solution;
  }
  // Rᵀ = U S Vᵀ, so R⁺ = U S⁺ Vᵀ.
  const { u, values, v } = svd(lower, n);
  const smallest = rankTolerance * Math.max(...values);
  for (let k = 0; k < n; k++) {
    if (values[k] <= smallest) continue;
    for (let at = 0; at < solution.length; at += n) {
      let along = 0;
      for (let i = 0; i < n; i++) along += v[i][k] * projected[at + i];
      for (let i = 0; i < n; i++) solution[at + i] += u[i][k] * along / values[k];
    }
  }
  return solution;
}

/**
 * The lower-triangular W for which ‖W φ‖² is the leverage φᵀ (Φᵀ W Φ)⁻¹ φ. A ridge at the level of
 * rounding makes it huge, not infinite, in directions that the data never took.
 */
export function leverageFactor({ features: n, lower }: Factorization): Float64Array {
  const norms = Array.from(
    { length: n },
    (_, i) => Math.sqrt(sumOfSquares(lower.subarray(i * n, (i + 1) * n))),
  );
  const ridged = factorize({
    weights: new Float64Array(2 * n).fill(1),
    features: n,
    targets: 0,
    write(i: number, row: Float64Array): void {
      for (let j = 0; j < n; j++) row[j] = i < n ? lower[j * n + i] : 0;
      if (i >= n) row[i - n] = 1e-12 * Math.max(norms[i - n] || norms[0], 1e-100);
    },
  });
  return invertLower(ridged.lower, n);
}
