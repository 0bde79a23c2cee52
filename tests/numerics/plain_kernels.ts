// Each SIMD kernel's formula in plain TypeScript, on lists of rows.

import { dot } from "../helpers/data.ts";

export { dot };

export function whiten({ center, whitener }, x) {
  return x.map((_, k) =>
    dot(whitener.slice(k * x.length, k * x.length + k + 1), x.map((value, j) => value - center[j]))
  );
}

export function lift(basis, z) {
  return basis.variables.map((variables) => variables.reduce((product, j) => product * z[j], 1));
}

export function weightedMoments(basis, frame, { x, targets, weights }) {
  const phi = x.map((row) => lift(basis, whiten(frame, row)));
  const sums = (rows) =>
    rows[0].map((_, a) =>
      phi[0].map((_, b) => dot(weights, rows.map((row, i) => row[a] * phi[i][b])))
    );
  return { gram: sums(phi), cross: sums(targets) };
}

export function squaredResiduals(basis, frame, { x, targets, coefficients }) {
  return x.map((row, i) => {
    const residuals = coefficients.map((b, j) =>
      dot(b, lift(basis, whiten(frame, row))) - targets[i][j]
    );
    return dot(residuals, residuals);
  });
}

export function logGaussian(peak, frame, x) {
  const z = whiten(frame, x);
  return peak - dot(z, z) / 2;
}

export function logGaussianBound(peak, frame, { middle, halfWidths }) {
  const absolute = { center: middle.map(() => 0), whitener: frame.whitener.map(Math.abs) };
  const reach = whiten(absolute, halfWidths);
  const gaps = whiten(frame, middle).map((z, k) => Math.max(0, Math.abs(z) - reach[k]));
  return peak - dot(gaps, gaps) / 2;
}

export function raiseBest(best, scores) {
  return best.map((value, i) => Math.max(value, scores[i]));
}

export function exponentiate(best, scores, cutoff) {
  return scores.map((score, i) => score - best[i] < cutoff ? 0 : Math.exp(score - best[i]));
}

export function rescale(values, factors) {
  return values.map((value, i) => value * factors[i]);
}

/** Householder's reduction of the first `size` columns of [R; A]. Returns the new R. */
export function absorbRows(r, a, size) {
  const rows = [...r, ...a].map((row) => [...row]);
  for (let k = 0; k < size; k++) {
    const u = rows.map((row, i) => i < k ? 0 : row[k]);
    u[k] += (u[k] < 0 ? -1 : 1) * Math.sqrt(dot(u, u));
    for (let j = k; j < rows[0].length; j++) {
      const step = 2 * dot(u, rows.map((row) => row[j])) / dot(u, u);
      rows.forEach((row, i) => row[j] -= step * u[i]);
    }
  }
  return rows.slice(0, size);
}
