import { cholesky, choleskySolve } from "../../../numerics/linear/triangular.ts";
import type { Shooting } from "./shooting.ts";

/** The cost is Σ r² + a Σ ridge · (θ − center)² + b ‖s₀‖², the last over the whitened starts. */
export interface Prior {
  readonly ridge: Float64Array;
  readonly center: Float64Array;
  /** The usual size of each parameter, which the damping respects. */
  readonly scale: Float64Array;
}

/** a and b */
export interface PriorWeights {
  readonly parameters: number;
  readonly starts: number;
}

const MOST_ATTEMPTS = 8;
const LEAST_DAMPING = 1e-15;

/** Minimises the cost over θ and the windows' starts, which a Schur complement removes. */
export class LevenbergMarquardt {
  cost = Infinity;
  /** Σ r² */
  squaredError: number;
  #weights: PriorWeights = { parameters: 0, starts: 0 };
  readonly #gram: Float64Array;
  readonly #gradient: Float64Array;
  /** For each window, with its start's own block factored as L Lᵀ: L⁻¹ times its rows, and L. */
  readonly #coupling: Float64Array;
  readonly #factors: Float64Array;

  /** θ and `starts` are changed in place. `damping` is relative to the mean curvature. */
  constructor(
    readonly shooting: Shooting,
    readonly prior: Prior,
    readonly starts: Float64Array,
    public damping: number,
  ) {
    const { space: { size }, parameters: { values } } = shooting.problem;
    this.#gram = new Float64Array(values.length ** 2);
    this.#gradient = new Float64Array(values.length);
    this.#coupling = new Float64Array(starts.length * shooting.sensitivities.columns);
    this.#factors = new Float64Array(starts.length * size);
    this.cost = this.squaredError = shooting.squaredError(starts, Number.MAX_VALUE);
  }

  weigh(weights: PriorWeights): void {
    this.#weights = weights;
    this.cost = this.squaredError + this.#penalty();
  }

  /** a · ridge, for each parameter. */
  get ridge(): Float64Array {
    return this.prior.ridge.map((own) => own * this.#weights.parameters);
  }

  #penalty(): number {
    const { space: { size, integrators }, parameters: { values } } = this.shooting.problem;
    const { ridge, center } = this.prior;
    const { starts } = this;
    let penalty = 0;
    for (let m = 0; m < values.length; m++) {
      penalty += this.#weights.parameters * ridge[m] * (values[m] - center[m]) ** 2;
    }
    for (let at = 0; at < starts.length; at++) {
      if (at % size >= integrators) penalty += this.#weights.starts * starts[at] ** 2;
    }
    return penalty;
  }

  /** Takes one window's start out of the equations. False if its derivatives overflowed. */
  #eliminate(window: number, products: Float64Array): boolean {
    const { size, integrators } = this.shooting.problem.space;
    const { columns, first } = this.shooting.sensitivities;
    const lower = this.#factors.subarray(window * size * size, (window + 1) * size * size);
    const u = this.#coupling.subarray(window * size * columns, (window + 1) * size * columns);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) lower[i * size + j] = products[j * columns + i];
      const pull = i >= integrators ? this.#weights.starts : 0;
      lower[i * size + i] += (1e-12 + this.damping) * lower[i * size + i] + pull + 1e-12;
      products[i * columns + size] -= pull * this.starts[window * size + i];
    }
    if (!cholesky(lower, size)) return false;
    const gradient = this.#gradient;
    for (let m = 0; m < gradient.length; m++) gradient[m] += products[size * columns + first + m];
    for (let i = 0; i < size; i++) {
      const row = i * columns;
      const inverse = 1 / lower[i * size + i];
      for (let j = size; j < columns; j++) u[row + j] = inverse * products[row + j];
      for (let k = 0; k < i; k++) {
        const factor = inverse * lower[i * size + k];
        for (let j = size; j < columns; j++) u[row + j] -= factor * u[k * columns + j];
      }
      for (let m = 0; m < gradient.length; m++) gradient[m] -= u[row + size] * u[row + first + m];
    }
    return true;
  }

  /** JᵀJ and Jᵀr over θ alone, the prior aside. Undefined where they overflow. */
  normalEquations(): { gram: Float64Array; gradient: Float64Array } | undefined {
    const { sensitivities, problem: { windows, space } } = this.shooting;
    const products = new Float64Array((space.size + 1) * sensitivities.columns);
    sensitivities.clear();
    this.#gradient.fill(0);
    for (let window = 0; window < windows.length; window++) {
      this.shooting.linearize(this.starts, window, products);
      if (!this.#eliminate(window, products)) return;
    }
    sensitivities.reducedGram(this.#coupling, this.#gram);
    return { gram: this.#gram, gradient: this.#gradient };
  }

  /**
   * Moves the starts as a change of θ requires, and by `share` of what their own residuals ask.
   * Gives the fall in cost that the latter promises.
   */
  #moveStarts(change: Float64Array, share: number): number {
    const { size } = this.shooting.problem.space;
    const { columns, first } = this.shooting.sensitivities;
    const u = this.#coupling;
    const move = new Float64Array(size);
    let promised = 0;
    for (let at = 0; at < this.starts.length; at += size) {
      for (let i = size - 1; i >= 0; i--) {
        const row = (at + i) * columns;
        let sum = share * u[row + size];
        promised += share * (2 - share) * u[row + size] ** 2;
        for (let m = 0; m < change.length; m++) sum -= u[row + first + m] * change[m];
        for (let k = i + 1; k < size; k++) sum -= this.#factors[(at + k) * size + i] * move[k];
        this.starts[at + i] += move[i] = sum / this.#factors[(at + i) * size + i];
      }
    }
    return promised;
  }

  /** One iteration, to some θ that `isAllowed`. False if no such step lowers the cost. */
  iterate(isAllowed: () => boolean = () => true): boolean {
    const equations = Number.isFinite(this.cost) && this.normalEquations();
    if (!equations) return false;
    const { values } = this.shooting.problem.parameters;
    const { center, scale } = this.prior;
    const { ridge } = this;
    const n = values.length;
    const gradient = equations.gradient.map((entry, m) =>
      entry - ridge[m] * (values[m] - center[m])
    );
    const curvature =
      scale.reduce((sum, size, m) => sum + size * size * equations.gram[m * (n + 1)], 1) / n;
    const before = { values: values.slice(), starts: this.starts.slice() };
    const system = new Float64Array(n * n);

    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      const damping = scale.map((size) => this.damping * curvature / (size * size));
      system.set(equations.gram);
      for (let m = 0; m < n; m++) system[m * (n + 1)] += ridge[m] + damping[m];
      if (cholesky(system, n)) {
        const change = gradient.slice();
        choleskySolve(system, n, change);
        let promised = this.#moveStarts(change, 0.5 ** Math.max(0, attempt - 1));
        for (let m = 0; m < n; m++) {
          values[m] += change[m];
          promised += change[m] * (gradient[m] + damping[m] * change[m]);
        }
        const penalty = this.#penalty();
        const error = isAllowed()
          ? this.shooting.squaredError(this.starts, this.cost - penalty)
          : Infinity;
        const cost = error + penalty;
        if (cost < this.cost) {
          // Nielsen's rule: less damping, the better the linear model foretold the gain.
          const ratio = (this.cost - cost) / promised;
          this.damping = Math.max(
            LEAST_DAMPING,
            this.damping * Math.max(0.1, 1 - (2 * ratio - 1) ** 3),
          );
          this.cost = cost;
          this.squaredError = error;
          return true;
        }
        values.set(before.values);
        this.starts.set(before.starts);
      }
      this.damping *= 3 * 2 ** attempt;
    }
    return false;
  }
}
