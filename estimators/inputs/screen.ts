// Which inputs matter. Each state's next value is regressed on its past, and then on one term after
// another: always the one that gains most beyond what the best of so many would gain by chance.

import { log } from "../../numerics/elementary.ts";
import { dot } from "../../numerics/linear/matrix.ts";
import { groupBy } from "../../support/group_by.ts";
import { type Columns, type Term, type Terms, termsOf } from "./terms.ts";

/**
 * Gains are twice a log-likelihood. The best of n idle terms passes 2 ln n + 2 about once in twenty
 * records, and 2 ln n + 6 once in a hundred. Few inputs act only late, or only in a product.
 */
const BEYOND_CHANCE = { linear: 2, late: 6, product: 6 };

/** The calendar must also be worth its inputs, and gain this in all and for each row. */
const WAVE_PRICE = { inAll: 25, perRow: 0.02 };

const MOST_TERMS = 40;
const ROWS_PER_TERM = 4;

/** Smaller shares of a sum of squares are rounding. */
const ROUNDING = { term: 1e-10, error: 1e-20 };

/**
 * Where the other terms explain all but this of an input, as under feedback, its effect could hide.
 */
const TIED = 0.05;

/** A least-squares fit that grows by one term at a time, on the rows where its target is known. */
class GrowingFit {
  readonly rows: number;
  /** Orthonormal, and 0 on the other rows. */
  readonly basis: Float64Array[] = [];
  residuals: Float64Array;
  readonly #isKnown: Float64Array;
  #leverages: Float64Array;

  constructor(target: Float64Array) {
    this.#isKnown = target.map((value) => Number(!Number.isNaN(value)));
    this.rows = dot(this.#isKnown, this.#isKnown);
    this.residuals = target.map((value) => value || 0);
    this.#leverages = new Float64Array(target.length);
    this.add(this.#isKnown);
  }

  /** What the terms so far leave of some values. Twice, since once leaves rounding errors in. */
  remainderOf(values: Float64Array): Float64Array {
    const left = values.map((value, i) => value * this.#isKnown[i]);
    for (const unit of [...this.basis, ...this.basis]) {
      const part = dot(unit, left);
      for (let i = 0; i < left.length; i++) left[i] -= part * unit[i];
    }
    return left;
  }

  squaresOf(values: Float64Array): number {
    let sum = 0;
    for (let i = 0; i < values.length; i++) sum += this.#isKnown[i] * values[i] * values[i];
    return sum;
  }

  /** With `mustHelp`, only if each row is then predicted no worse by a fit to all the others. */
  add(values: Float64Array, mustHelp: boolean = false): boolean {
    const left = this.remainderOf(values);
    const squares = dot(left, left);
    if (!(squares > ROUNDING.error * this.rows)) return false;
    const unit = left.map((value) => value / Math.sqrt(squares));
    const part = dot(unit, this.residuals);
    const residuals = this.residuals.map((value, i) => value - part * unit[i]);
    const leverages = this.#leverages.map((value, i) => value + unit[i] ** 2);
    const heldOut = (errors: Float64Array, shares: Float64Array): number =>
      errors.reduce((sum, error, i) => sum + (error / Math.max(1 - shares[i], 1e-6)) ** 2, 0);
    if (mustHelp && heldOut(residuals, leverages) > heldOut(this.residuals, this.#leverages)) {
      return false;
    }
    this.basis.push(unit);
    this.residuals = residuals;
    this.#leverages = leverages;
    return true;
  }
}

/** Takes terms while they pay, and gives them. */
function grow(
  fit: GrowingFit,
  candidates: readonly Term[],
  priceOf: (term: Term) => number,
): Term[] {
  const offers = candidates.map((term) => {
    const squares = fit.squaresOf(term.values);
    return { term, price: priceOf(term), whole: squares, left: squares };
  });
  const taken: Term[] = [];
  let projected = 0;
  for (let tried = 0; tried < MOST_TERMS && ROWS_PER_TERM * fit.basis.length < fit.rows; tried++) {
    const error = dot(fit.residuals, fit.residuals);
    if (error < ROUNDING.error * fit.rows) break;
    const newest = fit.basis.slice(projected);
    projected = fit.basis.length;
    let best = { profit: 0, offer: offers[0] };
    for (const offer of offers) {
      const { term: { values }, price, whole } = offer;
      for (const unit of newest) offer.left -= dot(unit, values) ** 2;
      if (!(offer.left > ROUNDING.term * whole)) continue;
      const explained = Math.min(1, dot(fit.residuals, values) ** 2 / (offer.left * error));
      const profit = -(fit.rows - projected) * log(1 - explained) - price;
      if (profit > best.profit) best = { profit, offer };
    }
    if (best.profit === 0) break;
    best.offer.left = 0;
    if (fit.add(best.offer.term.values, true)) taken.push(best.offer.term);
  }
  return taken;
}

export type Finding = "acts" | "idle" | "unknown";

function findingsFor(state: number, terms: Terms, states: number): Finding[] {
  const { candidates, present } = terms;
  const { next, past } = terms.problemOf(state);
  const fit = new GrowingFit(next);
  if (fit.rows < 2 * ROWS_PER_TERM * past.length) return present.map(() => "unknown");
  for (const values of past) fit.add(values);
  const families = groupBy(candidates, ({ family }) => family);
  const taken = grow(
    fit,
    candidates,
    ({ family }) =>
      family === "wave"
        ? Math.max(WAVE_PRICE.inAll, WAVE_PRICE.perRow * fit.rows)
        : 2 * log(states * families.get(family)!.length) + BEYOND_CHANCE[family],
  );
  const isCut = taken.length === MOST_TERMS || ROWS_PER_TERM * fit.basis.length >= fit.rows;
  return present.map((values, input) => {
    if (taken.some(({ inputs }) => inputs.includes(input))) return "acts";
    const left = fit.remainderOf(values);
    return isCut || dot(left, left) < TIED * fit.squaresOf(values) ? "unknown" : "idle";
  });
}

/** For each input: whether it acts on some state, is idle for all, or the data cannot tell. */
export function screenInputs(record: Columns): Finding[] {
  const terms = termsOf(record);
  const byState = Array.from(
    { length: record.states },
    (_, j) => findingsFor(j, terms, record.states),
  );
  return terms.present.map((_, input) => {
    const found = byState.map((findings) => findings[input]);
    return found.includes("acts") ? "acts" : found.includes("unknown") ? "unknown" : "idle";
  });
}
