import { exp } from "../../numerics/elementary.ts";
import type { Dictionary } from "../operators/dictionary.ts";
import { createFeatures, type Features } from "./features.ts";
import type { Correction } from "./state_space.ts";

/** Evaluates L z + E h(z), and keeps the steps in between for its derivatives. */
export class CorrectionTerm {
  readonly features: Features;
  /** The length of h. */
  readonly rank: number;
  /** γ */
  readonly shares: Float64Array;
  /** For each entry of h: W_g z − Σ γ W z, for every cluster in turn. */
  readonly contrasts: Float64Array;
  readonly h: Float64Array;
  readonly #gradient: Float64Array;

  constructor(
    readonly correction: Correction,
    readonly size: number,
    readonly width: number,
    dictionary?: Dictionary,
  ) {
    this.features = createFeatures(width, correction, dictionary);
    this.rank = correction.directions.length / size;
    this.shares = new Float64Array(correction.gates.length / correction.reach);
    this.contrasts = new Float64Array(this.rank * this.shares.length);
    this.h = new Float64Array(this.rank);
    this.#gradient = new Float64Array(width);
  }

  /** Sets γ. */
  gate(z: Float64Array): void {
    const { shares } = this;
    const { gates, reach } = this.correction;
    let top = -Infinity;
    for (let g = 0; g < shares.length; g++) {
      let score = 0;
      for (let j = 0; j < reach; j++) score += gates[g * reach + j] * z[j];
      shares[g] = score;
      if (score > top) top = score;
    }
    let total = 0;
    // Shares below e⁻⁴⁰ change nothing, and their products would underflow, which is slow.
    for (let g = 0; g < shares.length; g++) {
      total += shares[g] = shares[g] - top < -40 ? 0 : exp(shares[g] - top);
    }
    for (let g = 0; g < shares.length; g++) shares[g] /= total;
  }

  /** Adds its value to `out`. */
  addValue(z: Float64Array, out: Float64Array): void {
    const { shares, contrasts, h, rank, size, width } = this;
    const { linear, directions, global, locals, reach } = this.correction;
    const phi = this.features.values;
    const clusters = shares.length;
    this.features.lift(z);
    this.gate(z);
    for (let k = 0; k < rank; k++) {
      let blend = 0;
      for (let g = 0; g < clusters; g++) {
        const at = (k * clusters + g) * reach;
        let local = 0;
        for (let j = 0; j < reach; j++) local += locals[at + j] * z[j];
        contrasts[k * clusters + g] = local;
        blend += shares[g] * local;
      }
      for (let g = 0; g < clusters; g++) contrasts[k * clusters + g] -= blend;
      for (let m = 0; m < phi.length; m++) blend += global[k * phi.length + m] * phi[m];
      h[k] = blend;
    }
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let k = 0; k < rank; k++) sum += directions[i * rank + k] * h[k];
      if (linear.length > 0) {
        for (let j = 0; j < width; j++) sum += linear[i * width + j] * z[j];
      }
      out[i] += sum;
    }
  }

  /** Adds `weight` times the last value's derivative by z to `slope`, up to the column `end`. */
  addSlope(slope: Float64Array, weight: number, end: number): void {
    const { shares, contrasts, rank, size, width } = this;
    const { linear, directions, global, gates, locals, reach } = this.correction;
    const gradient = this.#gradient;
    const clusters = shares.length;
    for (let k = 0; k < rank; k++) {
      // ∇h = ∇(W₀ φ) + Σ γ_g (W_g + contrast_g · B_g)
      this.features.gradient(global, k * this.features.values.length, gradient);
      for (let g = 0; g < clusters; g++) {
        const share = shares[g];
        const pull = share * contrasts[k * clusters + g];
        const at = (k * clusters + g) * reach;
        for (let j = 1; j < end && j < reach; j++) {
          gradient[j] += share * locals[at + j] + pull * gates[g * reach + j];
        }
      }
      for (let i = 0; i < size; i++) {
        const factor = weight * directions[i * rank + k];
        for (let j = 1; j < end; j++) slope[i * width + j] += factor * gradient[j];
      }
    }
    for (let at = 0; at < linear.length; at += width) {
      for (let j = 1; j < end; j++) slope[at + j] += weight * linear[at + j];
    }
  }
}
