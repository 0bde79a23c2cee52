// Multiple shooting: the data is cut into windows, and each is simulated from a start of its own.

import type { Dictionary } from "../../../model/operators/dictionary.ts";
import type { StateSpace } from "../../../model/refined/state_space.ts";
import { Transition } from "../../../model/refined/transition.ts";
import { Sensitivities } from "../../../numerics/sensitivities.ts";
import type { Series, Stretch } from "../../held_out/series.ts";
import { isHidden, type Parameters } from "./parameters.ts";

export interface ShootingProblem {
  readonly series: Series;
  readonly space: StateSpace;
  readonly parameters: Parameters;
  readonly windows: readonly Stretch[];
  /** Each state's errors are multiplied by this. */
  readonly weights: Float64Array;
  readonly dictionary?: Dictionary;
}

/** The residuals r = emphasis · weight · (y − ŷ) of all windows, and their derivatives. */
export class Shooting {
  readonly transition: Transition;
  readonly sensitivities: Sensitivities;
  /** For each window. It starts at 1. */
  readonly emphasis: Float64Array;
  readonly #state: Float64Array;
  readonly #residuals: Float64Array;

  constructor(readonly problem: ShootingProblem) {
    const { series, space, parameters, windows, weights, dictionary } = problem;
    this.transition = new Transition(
      { ...space, range: undefined, corrections: [parameters.correction] },
      series.columns.inputs.length,
      dictionary,
    );
    this.sensitivities = new Sensitivities({
      states: space.size,
      sources: this.transition.terms[0].rank,
      outputs: weights.length,
      parameters: parameters.values.length,
      steps: windows.reduce((most, { start, end }) => Math.max(most, end - start), 1),
    });
    this.emphasis = new Float64Array(windows.length).fill(1);
    this.#state = new Float64Array(space.size);
    this.#residuals = new Float64Array(weights.length);
  }

  #begin(starts: Float64Array, window: number): Float64Array {
    const state = this.#state;
    for (let i = 0; i < state.length; i++) state[i] = starts[window * state.length + i];
    return state;
  }

  #compare(row: number, emphasis: number): Float64Array {
    const { series: { states, measured }, weights } = this.problem;
    const residuals = this.#residuals;
    for (let j = 0; j < residuals.length; j++) {
      const at = row * residuals.length + j;
      residuals[j] = measured[at] * emphasis * weights[j] *
        (states[at] - this.transition.output(this.#state, j));
    }
    return residuals;
  }

  /**
   * Σ r², which is given up as infinite once it passes `limit`. `visit` sees each row's state and
   * residuals, before the step that leaves it.
   */
  squaredError(
    starts: Float64Array,
    limit: number,
    visit?: (row: number, state: Float64Array, residuals: Float64Array, window: number) => void,
  ): number {
    const { windows, series: { inputs } } = this.problem;
    let sum = 0;
    for (let window = 0; window < windows.length; window++) {
      const { start, end } = windows[window];
      const state = this.#begin(starts, window);
      for (let row = start; row < end; row++) {
        const residuals = this.#compare(row, this.emphasis[window]);
        for (let j = 0; j < residuals.length; j++) sum += residuals[j] * residuals[j];
        if (!(sum <= limit)) return Infinity;
        visit?.(row, state, residuals, window);
        if (row + 1 < end) this.transition.advance(state, inputs, row);
      }
    }
    return sum;
  }

  /** Adds one window to the sums, and writes its products with its own start to `out`. */
  linearize(starts: Float64Array, window: number, out: Float64Array): void {
    const { windows, series: { inputs }, parameters: { correction } } = this.problem;
    const { sensitivities, transition } = this;
    const { start, end } = windows[window];
    const state = this.#begin(starts, window);
    const { rank } = transition.terms[0];
    const stride = state.length + rank;
    for (let i = 0; i < state.length; i++) {
      for (let k = 0; k < rank; k++) {
        sensitivities.dynamics[i * stride + state.length + k] = correction.directions[i * rank + k];
      }
    }
    sensitivities.beginRun();
    for (let row = start; row < end; row++) {
      const residuals = this.#compare(row, this.emphasis[window]);
      this.#writeObservation(row, this.emphasis[window]);
      if (row + 1 < end) {
        transition.advance(state, inputs, row);
        transition.jacobian(sensitivities.dynamics, stride);
        this.#writeSources();
      }
      sensitivities.step(residuals);
      if (isHidden(correction)) this.#addDirectTerms();
    }
    sensitivities.endRun(out);
  }

  #writeObservation(row: number, emphasis: number): void {
    const { space: { size, observation }, series: { measured }, weights } = this.problem;
    const out = this.sensitivities.observation;
    for (let j = 0; j < weights.length; j++) {
      const weight = emphasis * weights[j] * measured[row * weights.length + j];
      for (let i = 0; i < size; i++) {
        out[j * size + i] = weight * observation[j * (size + 1) + 1 + i];
      }
    }
  }

  /** H = ∂h/∂θ: φ for W₀, γ_g z for W_g, and γ_g · contrast_g · z for B_g. */
  #writeSources(): void {
    const { matrix, columns, first } = this.sensitivities;
    const { starts, correction: { reach } } = this.problem.parameters;
    const { z, terms: [{ features: { values: phi }, shares, contrasts, rank, size }] } =
      this.transition;
    for (let k = 0; k < rank; k++) {
      const row = (size + k) * columns + first;
      const global = row + starts.global + k * phi.length;
      for (let m = 0; m < phi.length; m++) matrix[global + m] = phi[m];
      for (let g = 0; g < shares.length; g++) {
        const local = row + starts.locals + (k * shares.length + g) * reach;
        const gate = row + starts.gates + g * reach;
        const share = shares[g];
        const contrast = contrasts[k * shares.length + g];
        for (let j = 0; j < reach; j++) {
          const value = share * z[j];
          matrix[local + j] = value;
          matrix[gate + j] = contrast * value;
        }
      }
    }
  }

  /** Row i of L and of E act on entry i of the state alone, by z and by h. */
  #addDirectTerms(): void {
    const { matrix, columns, first } = this.sensitivities;
    const { starts } = this.problem.parameters;
    const { z, terms: [{ h, size }] } = this.transition;
    for (let i = 0; i < size; i++) {
      const linear = i * columns + first + starts.linear + i * z.length;
      const directions = i * columns + first + starts.directions + i * h.length;
      for (let j = 0; j < z.length; j++) matrix[linear + j] += z[j];
      for (let k = 0; k < h.length; k++) matrix[directions + k] += h[k];
    }
  }
}
