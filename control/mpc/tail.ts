// What it costs to go on after the horizon, as a quadratic about the end of a plan. Without it, a
// short plan would serve its own steps at the expense of all later ones.

import type { Plan } from "./plan.ts";

/** 2 vᵀ δ + δᵀ V δ, where δ is the planner's state less `anchor`. */
export class Tail {
  readonly v: Float64Array;
  readonly V: Float64Array;
  readonly #anchor: Float64Array;
  readonly #offset: Float64Array;

  constructor(readonly size: number) {
    this.v = new Float64Array(size);
    this.V = new Float64Array(size * size);
    this.#anchor = new Float64Array(size);
    this.#offset = new Float64Array(size);
  }

  clear(): void {
    for (const values of [this.v, this.V, this.#anchor]) values.fill(0);
  }

  /** Becomes another quadratic, about a plan's state before step `k`. */
  set(v: Float64Array, V: Float64Array, factor: number, plan: Plan, k: number): void {
    for (let i = 0; i < v.length; i++) this.v[i] = factor * v[i];
    for (let at = 0; at < V.length; at++) this.V[at] = factor * V[at];
    plan.stateBefore(k, this.#anchor);
  }

  /** Its value at a plan's end. `slope` gets the v that it would have about that point. */
  costOf(plan: Plan, slope?: Float64Array): number {
    const { size, v, V } = this;
    const offset = this.#offset;
    plan.stateBefore(plan.slopes.length, offset);
    for (let i = 0; i < size; i++) offset[i] -= this.#anchor[i];
    let cost = 0;
    for (let i = 0; i < size; i++) {
      let own = v[i];
      for (let j = 0; j < size; j++) own += V[i * size + j] * offset[j];
      if (slope) slope[i] = own;
      cost += (v[i] + own) * offset[i];
    }
    return cost;
  }
}
