import { FIXED } from "./kernels/unrolled/lanes.ts";
import { gramKernel, propagationKernel } from "./kernels/unrolled/mod.ts";
import { PANEL } from "./kernels/unrolled/sensitivity.ts";
import { createWorkspace } from "./kernels/workspace.ts";

export interface SensitivityShape {
  readonly states: number;
  readonly sources: number;
  readonly outputs: number;
  readonly parameters: number;
  /** The usual number of steps in a run. */
  readonly steps: number;
}

const DEEPEST_TILE = 32;
const BLOCK = PANEL * PANEL;

const wholePanels = (columns: number): number => PANEL * Math.ceil(columns / PANEL);

/** The depth that wastes least on so many rows. */
function tileSteps({ outputs, steps }: SensitivityShape): number {
  return Math.ceil(steps / Math.ceil(steps / Math.max(1, Math.floor(DEEPEST_TILE / outputs))));
}

/**
 * Carries S = ∂s/∂(s₀, θ) along a run by S⁺ = F S + E H, and sums the products of the rows
 * J = C S and their residuals. A row's columns are s₀, the residual, padding, and then θ.
 */
export class Sensitivities {
  /** The length of a row. */
  readonly columns: number;
  /** Where θ starts in it. */
  readonly first: number;
  /** The rows of S, and then those of H. */
  readonly matrix: Float64Array;
  /** [F E], for the caller to set. */
  readonly dynamics: Float64Array;
  /** C, likewise. */
  readonly observation: Float64Array;
  readonly release: () => void;
  readonly #shape: SensitivityShape;
  readonly #depth: number;
  readonly #tile: Float64Array;
  readonly #sums: Float64Array;
  readonly #removed: Float64Array;
  readonly #propagate: (matrix: number, tile: number) => void;
  readonly #gram: (sums: number, tile: number, panels: number) => void;
  #filled = 0;

  constructor(shape: SensitivityShape) {
    const { states, sources, outputs } = this.#shape = shape;
    const depth = this.#depth = outputs * tileSteps(shape);
    this.first = wholePanels(states + 1);
    const columns = this.columns = this.first + wholePanels(shape.parameters);
    const blocks = columns / PANEL * (columns / PANEL + 1) / 2;
    const space = createWorkspace({
      matrix: (states + sources) * columns,
      tile: depth * columns,
      sums: blocks * BLOCK,
      removed: blocks * BLOCK,
    });
    const { buffer } = space.matrix;
    this.matrix = space.matrix.fill(0);
    this.dynamics = new Float64Array(buffer, FIXED.table, states * (states + sources));
    this.observation = new Float64Array(
      buffer,
      FIXED.table + this.dynamics.byteLength,
      outputs * states,
    );
    this.release = space.release;
    this.#tile = space.tile;
    this.#sums = space.sums;
    this.#removed = space.removed;
    this.#propagate = propagationKernel(space.kernels, {
      states,
      sources,
      outputs,
      columns,
      depth,
    });
    this.#gram = gramKernel(space.kernels, depth);
  }

  clear(): void {
    this.#sums.fill(0);
    this.#removed.fill(0);
    this.#filled = 0;
  }

  /** S = (I, 0) */
  beginRun(): void {
    const { states } = this.#shape;
    this.matrix.fill(0, 0, states * this.columns);
    for (let i = 0; i < states; i++) this.matrix[i * this.columns + i] = 1;
  }

  /** Adds the rows C S with these residuals, and then moves S on by one step. */
  step(residuals: Float64Array): void {
    const tile = this.#tile;
    this.#propagate(this.matrix.byteOffset, tile.byteOffset + 8 * PANEL * this.#filled);
    const at = this.#inTile(this.#filled, this.#shape.states);
    for (let j = 0; j < residuals.length; j++) tile[at + PANEL * j] = residuals[j];
    if ((this.#filled += residuals.length) === this.#depth) this.#flush(this.#sums);
  }

  #inTile(row: number, column: number): number {
    return ((column >> 2) * this.#depth + row) * PANEL + (column & 3);
  }

  /** Where the product of columns i ≤ j lies among the sums. */
  #inSums(i: number, j: number): number {
    const panel = i >> 2;
    const block = panel * this.columns / PANEL - panel * (panel + 1) / 2 + (j >> 2);
    return block * BLOCK + (i & 3) * PANEL + (j & 3);
  }

  #flush(sums: Float64Array): void {
    const size = this.#depth * PANEL;
    if (this.#filled === 0) return;
    for (let at = 0; this.#filled < this.#depth && at < this.#tile.length; at += size) {
      this.#tile.fill(0, at + this.#filled * PANEL, at + size);
    }
    this.#gram(sums.byteOffset, this.#tile.byteOffset, this.columns / PANEL);
    this.#filled = 0;
  }

  /**
   * Ends a run. Writes its products of s₀ and the residual with each column from their own on, a
   * row for each, and takes them out of the sums.
   */
  endRun(out: Float64Array): void {
    const { columns } = this;
    const sums = this.#sums;
    this.#flush(sums);
    for (let i = 0; i <= this.#shape.states; i++) {
      const row = this.#inSums(i, i) - (i >> 2) * BLOCK - (i & 3);
      for (let j = i; j < columns; j++) {
        out[i * columns + j] = sums[row + (j >> 2) * BLOCK + (j & 3)];
      }
    }
    sums.fill(0, 0, this.#inSums(this.first, this.first));
  }

  /** The sums over θ, less UᵀU, as a square matrix. U has whole rows. No run may be under way. */
  reducedGram(u: Float64Array, out: Float64Array): void {
    const { columns, first } = this;
    const { parameters } = this.#shape;
    const tile = this.#tile;
    for (let at = 0; at < u.length; at += columns) {
      for (let j = 0; j < columns; j++) tile[this.#inTile(this.#filled, j)] = u[at + j];
      if (++this.#filled === this.#depth) this.#flush(this.#removed);
    }
    this.#flush(this.#removed);
    for (let i = 0; i < parameters; i++) {
      for (let j = i; j < parameters; j++) {
        const at = this.#inSums(first + i, first + j);
        out[i * parameters + j] = out[j * parameters + i] = this.#sums[at] - this.#removed[at];
      }
    }
  }
}
