// Fits of one sample repeat some steps exactly: k-means for any method, and under a rule that
// ignores errors, all of EM for any predictor. A pipeline lets its fits share them, and their
// rollouts the system's own runs.

import { canonical } from "../../support/canonical.ts";
import type { Work } from "../../support/work.ts";

/** With more rows, a step's arrays are freed as its fit ends. */
const MOST_ROWS = 100_000;
const MOST_STEPS = 24;

function isSame(a: Float64Array, b: Float64Array): boolean {
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

export class SharedSteps {
  readonly #done: { key: string; x: Float64Array; result: unknown }[] = [];
  readonly #truths = new Map<string, number[][][]>();

  /** The list in which the rollouts of this description keep the system's runs. */
  truthsOf(description: unknown): number[][][] {
    const key = canonical(description);
    return this.#truths.get(key) ?? this.#truths.set(key, []).get(key)!;
  }

  /** The result of a step that depends on nothing but `settings` and the rows of `x`. */
  *once<Result>(
    settings: object,
    { x, count }: { x: Float64Array; count: number },
    compute: () => Work<Result>,
  ): Work<Result> {
    if (count > MOST_ROWS) return yield* compute();
    const key = canonical([settings, count, x.length]);
    const known = this.#done.find((step) => step.key === key && isSame(step.x, x));
    if (known) return known.result as Result;
    const result = yield* compute();
    if (this.#done.push({ key, x: x.slice(), result }) > MOST_STEPS) this.#done.shift();
    return result;
  }
}
