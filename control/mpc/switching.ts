// Inputs that have only a few levels. The plan is first made as if they could have any value
// between. It is then rounded step by step, while its feedback makes up for each rounding, and
// single switches are moved for as long as that gains.

import type { Situation } from "./cost.ts";
import type { Planner } from "./planner.ts";

/** The most passes over the horizon, and the share of the cost that a move must gain. */
export const SWITCHING = { passes: 2, leastGain: 1e-4 };

function nearestOf(levels: readonly number[], value: number): number {
  return levels.reduce((best, level) =>
    Math.abs(level - value) < Math.abs(best - value) ? level : best
  );
}

export class Switching {
  /** A row of inputs for each step. Only those with levels count. */
  #pattern: Float64Array;
  #cost = Infinity;
  #situation!: Situation;
  readonly #width: number;
  readonly #places: number[];

  /** `efforts` are the true ones, which may be below the planner's. */
  constructor(readonly planner: Planner, readonly efforts: readonly number[]) {
    const { horizon, rules: { levels } } = planner;
    this.#width = levels.length;
    this.#places = [...levels.keys()].filter((a) => levels[a].length > 0);
    this.#pattern = new Float64Array(horizon * levels.length);
  }

  /** Each NaN in the pattern becomes the level that is nearest to what the plan then wants. */
  #costOf(pattern: Float64Array): number {
    const { levels, efforts } = this.planner.rules;
    const { ease, terms: { low, high } } = this.#situation;
    let rebate = 0;
    const cost = this.planner.costWith((k, inputs, at) => {
      for (const a of this.#places) {
        const own = k * this.#width + a;
        if (Number.isNaN(pattern[own])) pattern[own] = nearestOf(levels[a], inputs[at + a]);
        inputs[at + a] = pattern[own] = Math.min(Math.max(pattern[own], low[own]), high[own]);
        const change = inputs[at + a] - inputs[at + a - this.#width];
        rebate += ease[k] * (efforts[a] - this.efforts[a]) * change ** 2;
      }
    });
    return cost - rebate;
  }

  #consider(pattern: Float64Array): boolean {
    const cost = this.#costOf(pattern);
    if (!(cost + SWITCHING.leastGain * Math.abs(cost) < this.#cost)) return false;
    [this.#pattern, this.#cost] = [pattern, cost];
    return true;
  }

  /** Tries an input at step k a level lower, a level higher, and in exchange with the next step. */
  #move(k: number, a: number): boolean {
    const levels = this.planner.rules.levels[a];
    const pattern = this.#pattern;
    const at = k * this.#width + a;
    const place = levels.indexOf(pattern[at]);
    const next = pattern[at + this.#width] ?? pattern[at];
    return [place - 1, place + 1].some((other) =>
      other in levels && this.#consider(pattern.with(at, levels[other]))
    ) ||
      (next !== pattern[at] &&
        this.#consider(pattern.with(at, next).with(at + this.#width, pattern[at])));
  }

  /**
   * From the end, a limit is kept by the latest switch that can. From the start, a switch can be
   * put off for many steps.
   */
  #improveFrom(start: Float64Array): void {
    const { horizon } = this.planner;
    this.#cost = this.#costOf(this.#pattern = start);
    let hasMoved = true;
    for (let pass = 0; hasMoved && pass < SWITCHING.passes; pass++) {
      hasMoved = false;
      for (let step = 0; step < horizon; step++) {
        const k = pass === 0 ? horizon - 1 - step : step;
        for (const a of this.#places) hasMoved = this.#move(k, a) || hasMoved;
      }
    }
  }

  /**
   * Leaves the planner with a plan on the levels. With `goesOn`, the last pattern is a second
   * start.
   */
  choose(situation: Situation, goesOn: boolean): void {
    const { terms } = this.#situation = situation;
    const { planner, planner: { rules: { levels, isMeasured } } } = this;
    const width = this.#width;
    const shifted = this.#pattern.slice().copyWithin(0, width).fill(NaN, -width);
    this.#improveFrom(shifted.map(() => NaN));
    if (goesOn) {
      const rounded = this.#pattern;
      this.#improveFrom(shifted);
      this.#consider(rounded);
    }
    this.#costOf(this.#pattern);
    const pinned = (ends: Float64Array): Float64Array =>
      ends.map((end, at) => levels[at % width].length > 0 ? this.#pattern[at] : end);
    const hasOthers = levels.some(({ length }, a) => length === 0 && !isMeasured[a]);
    planner.keep(
      hasOthers ? { ...terms, low: pinned(terms.low), high: pinned(terms.high) } : undefined,
    );
  }
}
