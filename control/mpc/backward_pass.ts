// The backward pass of iterative LQR with limits on the inputs (Tassa, Mansard and Todorov, 2014).
// Its state x is the plant's own, followed by the past inputs, newest first; w is x and then u.

import { cholesky, choleskySolve } from "../../numerics/linear/triangular.ts";
import { type Goal, type InputRules, residualOf, residualSlope } from "./cost.ts";
import type { Plan } from "./plan.ts";
import type { Plant } from "./plant.ts";

const SWEEPS = 50;

/** Finds the change u += step + gain · δx of each planned input that lowers the cost most. */
export class BackwardPass {
  /** The length of x. */
  readonly size: number;
  readonly steps: Float64Array;
  readonly gains: Float64Array;
  /** The cost to go is about 2 vᵀ δx + δxᵀ V δx. Over w, it is q and Q. */
  readonly #v: Float64Array;
  readonly #V: Float64Array;
  readonly #q: Float64Array;
  readonly #Q: Float64Array;
  readonly #product: Float64Array;
  readonly #factor: Float64Array;
  readonly #column: Float64Array;
  /** For each input, −1 if it is free, 0 if its range holds it, and 1 if its rate does. */
  readonly #held: Int8Array;
  /**
   * The places in w of the columns of a step's slopes, and of what each past input is copied from.
   */
  readonly #sources: Int32Array;
  readonly #copied: Int32Array;

  constructor(
    readonly plant: Plant,
    readonly rules: InputRules,
    readonly horizon: number,
    readonly depth: number,
  ) {
    const { size: n, inputs: { length: m }, taps } = plant;
    const size = this.size = n + depth * m;
    this.steps = new Float64Array(horizon * m);
    this.gains = new Float64Array(horizon * m * size);
    this.#v = new Float64Array(size);
    this.#V = new Float64Array(size * size);
    this.#q = new Float64Array(size + m);
    this.#Q = new Float64Array((size + m) ** 2);
    this.#product = new Float64Array(size * (size + m));
    this.#factor = new Float64Array(m * m);
    this.#column = new Float64Array(m);
    this.#held = new Int8Array(m);
    const placeOf = (input: number, lag: number): number =>
      lag === 0 ? size + input : n + (lag - 1) * m + input;
    this.#sources = Int32Array.of(
      ...Array(n).keys(),
      ...taps.map(({ input, lag }) => placeOf(input, lag)),
    );
    this.#copied = new Int32Array(depth * m).map((_, at) => placeOf(at % m, Math.floor(at / m)));
  }

  /** Adds the cost of the state after step `k` to the cost to go. */
  #addGoals(plan: Plan, k: number, goals: readonly Goal[]): void {
    const { size: n, observation } = this.plant;
    for (const goal of goals) {
      const row = observation[goal.index];
      let value = row[0];
      for (let i = 0; i < n; i++) value += row[i + 1] * plan.states[(k + 1) * n + i];
      const residual = residualOf(goal, value);
      const slope = residualSlope(goal, value);
      for (let i = 0; i < n; i++) {
        this.#v[i] += residual * slope * row[i + 1];
        for (let j = 0; j < n; j++) {
          this.#V[i * this.size + j] += slope * slope * row[i + 1] * row[j + 1];
        }
      }
    }
  }

  /** q = Tᵀ v and Q = Tᵀ V T for T = ∂x⁺/∂w, whose rows past the plant's own only copy. */
  #pullBack(slopes: Float64Array): void {
    const { size, plant: { size: n } } = this;
    const sources = this.#sources;
    const copied = this.#copied;
    const width = this.#q.length;
    const product = this.#product.fill(0);
    const q = this.#q.fill(0);
    const Q = this.#Q.fill(0);
    const V = this.#V;
    for (let i = 0; i < size; i++) {
      for (let c = 0; c < sources.length; c++) {
        let sum = 0;
        for (let j = 0; j < n; j++) sum += V[i * size + j] * slopes[j * sources.length + c];
        product[i * width + sources[c]] += sum;
      }
      for (let c = 0; c < copied.length; c++) product[i * width + copied[c]] += V[i * size + n + c];
    }
    for (let i = 0; i < size; i++) {
      for (let c = 0; c < (i < n ? sources.length : 1); c++) {
        const row = i < n ? sources[c] : copied[i - n];
        const slope = i < n ? slopes[i * sources.length + c] : 1;
        q[row] += slope * this.#v[i];
        for (let j = 0; j < width; j++) Q[row * width + j] += slope * product[i * width + j];
      }
    }
  }

  #addEffort(change: number, input: number, effort: number): void {
    const width = this.#q.length;
    const now = this.size + input;
    const before = this.plant.size + input;
    this.#q[now] += effort * change;
    this.#q[before] -= effort * change;
    this.#Q[now * width + now] += effort;
    this.#Q[before * width + before] += effort;
    this.#Q[now * width + before] -= effort;
    this.#Q[before * width + now] -= effort;
  }

  /** The best step within the limits, by coordinate descent, which is exact for one input. */
  #findStep(
    plan: Plan,
    k: number,
    { isFree, damping }: { isFree: boolean; damping: number },
  ): void {
    const { size, steps, rules: { low, high, rates, efforts } } = this;
    const m = low.length;
    const width = size + m;
    const Q = this.#Q;
    const at = (this.depth + k) * m;
    steps.fill(0, k * m, (k + 1) * m);
    for (let sweep = 0; sweep < (m > 1 ? SWEEPS : 1); sweep++) {
      for (let a = 0; a < m; a++) {
        const row = (size + a) * width + size;
        let pull = this.#q[size + a];
        for (let b = 0; b < m; b++) if (b !== a) pull += Q[row + b] * steps[k * m + b];
        const wanted = plan.inputs[at + a] - pull / (Q[row + a] + damping * efforts[a]);
        const rate = isFree ? Infinity : rates[a];
        const inRange = Math.min(Math.max(wanted, low[a]), high[a]);
        const allowed = Math.min(
          Math.max(inRange, plan.inputs[at - m + a] - rate),
          plan.inputs[at - m + a] + rate,
        );
        this.#held[a] = allowed !== inRange ? 1 : inRange !== wanted ? 0 : -1;
        steps[k * m + a] = allowed - plan.inputs[at + a];
      }
    }
  }

  /** An input at its rate's limit follows the one before. The free ones answer to all of that. */
  #findGains(k: number, damping: number): void {
    const { size, gains, plant: { size: n }, rules: { efforts } } = this;
    const m = efforts.length;
    const width = size + m;
    const Q = this.#Q;
    const held = this.#held;
    const factor = this.#factor;
    const column = this.#column;
    for (let a = 0; a < m; a++) {
      for (let b = 0; b < m; b++) {
        factor[a * m + b] = held[a] < 0 && held[b] < 0 ? Q[(size + a) * width + size + b] : 0;
      }
      factor[a * m + a] += held[a] < 0 ? damping * efforts[a] : 1;
    }
    const isSolvable = cholesky(factor, m);
    for (let j = 0; j < size; j++) {
      const follower = j >= n && j < n + m && held[j - n] === 1 ? j - n : -1;
      for (let a = 0; a < m; a++) {
        const row = (size + a) * width;
        column[a] = held[a] >= 0
          ? Number(a === follower)
          : -Q[row + j] - (follower < 0 ? 0 : Q[row + size + follower]);
      }
      if (isSolvable) choleskySolve(factor, m, column);
      for (let a = 0; a < m; a++) gains[(k * m + a) * size + j] = isSolvable ? column[a] : 0;
    }
  }

  /**
   * Puts that law into Q, which leaves the cost to go before step `k`. Gives the step's own gain.
   */
  #closeLoop(k: number): number {
    const { size, steps, gains } = this;
    const m = this.#held.length;
    const width = size + m;
    const q = this.#q;
    const Q = this.#Q;
    const v = this.#v;
    const V = this.#V;
    const mixed = this.#product;
    let change = 0;
    for (let i = 0; i < size; i++) {
      v[i] = q[i];
      for (let j = 0; j < size; j++) V[i * size + j] = Q[i * width + j];
    }
    for (let a = 0; a < m; a++) {
      const row = (size + a) * width;
      const gain = (k * m + a) * size;
      let pull = q[size + a];
      for (let j = 0; j < size; j++) mixed[j] = Q[row + j];
      for (let b = 0; b < m; b++) {
        pull += Q[row + size + b] * steps[k * m + b];
        for (let j = 0; j < size; j++) {
          mixed[j] += Q[row + size + b] * gains[(k * m + b) * size + j];
        }
      }
      change += steps[k * m + a] * (pull + q[size + a]);
      for (let i = 0; i < size; i++) {
        v[i] += gains[gain + i] * pull + Q[row + i] * steps[k * m + a];
        for (let j = 0; j < size; j++) {
          V[i * size + j] += gains[gain + i] * mixed[j] + Q[row + i] * gains[gain + j];
        }
      }
    }
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < i; j++) {
        V[i * size + j] = V[j * size + i] = (V[i * size + j] + V[j * size + i]) / 2;
      }
    }
    return -change;
  }

  /**
   * Sets `steps` and `gains`, and gives the fall in cost that they promise. `damping` is in
   * efforts. With `isFirst`, no input has been applied yet, so the first is free of the one before.
   */
  run(
    plan: Plan,
    goals: readonly Goal[],
    { damping, isFirst }: { damping: number; isFirst: boolean },
  ): number {
    const { efforts } = this.rules;
    const m = efforts.length;
    let promised = 0;
    this.#v.fill(0);
    this.#V.fill(0);
    for (let k = this.horizon - 1; k >= 0; k--) {
      const at = (this.depth + k) * m;
      this.#addGoals(plan, k, goals);
      this.#pullBack(plan.slopes[k]);
      for (let a = 0; a < m; a++) {
        this.#addEffort(plan.inputs[at + a] - plan.inputs[at - m + a], a, efforts[a]);
      }
      this.#findStep(plan, k, { isFree: isFirst && k === 0, damping });
      this.#findGains(k, damping);
      promised += this.#closeLoop(k);
    }
    return promised;
  }
}
