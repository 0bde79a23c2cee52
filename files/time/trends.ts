// How a column's values move from row to row.

import { median } from "../../numerics/statistics/descriptive.ts";
import type { Column } from "../table/table.ts";

const MOST_ROWS = 5000;
/** Fewer steps may all rise by chance. */
const FEWEST_STEADY = 20;

export class Trends {
  /** Steps from one `episode` into the next do not count. */
  constructor(readonly episode?: Column) {}

  /** With `mayRestart`, nor do those back to the first value. */
  stepsOf({ values }: Column, mayRestart: boolean = false): number[] {
    const labelOf = (row: number): unknown => this.episode?.texts[row] ?? this.episode?.values[row];
    const steps: number[] = [];
    const crossing: number[] = [];
    for (let row = 1; row < Math.min(values.length, MOST_ROWS); row++) {
      const step = values[row] - values[row - 1];
      if (Number.isNaN(step) || (mayRestart && step < 0 && values[row] === values[0])) continue;
      const isNew = labelOf(row) !== labelOf(row - 1) && !Number.isNaN(labelOf(row)) &&
        !Number.isNaN(labelOf(row - 1));
      (isNew ? crossing : steps).push(step);
    }
    // Interleaved episodes have no other steps.
    return steps.length > 0 ? steps : crossing;
  }

  /** Whether all but a few steps pass, the few being gaps and resets. */
  #mostly(steps: number[], test: (step: number, typical: number) => boolean): boolean {
    const typical = median(steps);
    return steps.length > 1 &&
      steps.filter((step) => test(step, typical)).length >= 0.75 * steps.length;
  }

  rises(column: Column): boolean {
    return this.#mostly(this.stepsOf(column), (step) => step > 0);
  }

  counts(column: Column): boolean {
    return this.#mostly(this.stepsOf(column), (step) => step === 1);
  }

  neverFalls(column: Column): boolean {
    const steps = this.stepsOf(column, true);
    return this.#mostly(steps, (step) => step >= 0) && steps.some((step) => step > 0);
  }

  /** Whether it only ever rises, by steps that are roughly even. */
  risesSteadily(column: Column): boolean {
    const steps = this.stepsOf(column, true);
    return steps.length >= FEWEST_STEADY && steps.every((step) => step > 0) &&
      this.risesEvenly(column, 0.5);
  }

  /** Whether its steps also vary at random, as a clock's do. A motion's change smoothly. */
  ticks(column: Column): boolean {
    const steps = this.stepsOf(column, true);
    const typical = median(steps);
    const scatter = median(steps.map((step) => Math.abs(step - typical)));
    const change = median(steps.slice(1).map((step, k) => Math.abs(step - steps[k])));
    return this.risesSteadily(column) && change >= scatter;
  }

  /** The first column is where time usually stands, so it may have jitter. Others must be exact. */
  risesEvenly(column: Column, jitter: number = column.position === 1 ? 0.1 : 1e-3): boolean {
    return this.#mostly(
      this.stepsOf(column),
      (step, typical) => Math.abs(step - typical) < jitter * typical,
    );
  }
}
