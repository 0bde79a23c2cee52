// Turns any model's held-out forecasts into scores that compare with any other's.

import type { Forecasting } from "../../model/runner.ts";
import { log2, norm } from "../../numerics/elementary.ts";
import { geometricMean, median, rootMeanSquare } from "../../numerics/statistics/descriptive.ts";
import { joined } from "../../support/typed_arrays.ts";
import { runErrors } from "./free_runs.ts";
import { SCORING, SPLITS } from "./policy.ts";
import { isDriven, type Series, totalLength } from "./series.ts";
import type { Run, Split } from "./splits.ts";

/** A model's errors on one split, in standard deviations: a row for each scored prediction. */
export interface SplitErrors {
  /** 0 where nothing was measured. */
  readonly errors: Float32Array;
  readonly lostRuns: number;
}

/** Calls `visit` for each prediction of a run that falls on a held-out row. */
function forScoredRows(
  { blocks }: Split,
  { now, end }: Run,
  visit: (row: number, group: number) => void,
): void {
  let low = 0;
  for (let high = blocks.length; low < high;) {
    const middle = (low + high) >> 1;
    if (blocks[middle].end <= now + 1) low = middle + 1;
    else high = middle;
  }
  for (let k = low; k < blocks.length && blocks[k].start < end; k++) {
    const last = Math.min(end, blocks[k].end);
    for (let row = Math.max(now + 1, blocks[k].start); row < last; row++) {
      visit(row, blocks[k].group);
    }
  }
}

export function splitErrorsOf(runner: Forecasting, series: Series, split: Split): SplitErrors {
  const width = series.columns.states.length;
  const scored: number[] = [];
  let lostRuns = 0;
  [...split.runs, ...split.longRuns].forEach((run, k) => {
    const { errors, isLost } = runErrors(runner, series, run);
    lostRuns += Number(isLost && k < split.runs.length);
    forScoredRows(split, run, (row) => {
      for (let j = 0; j < width; j++) scored.push(errors[(row - run.now - 1) * width + j] || 0);
    });
  });
  return { errors: Float32Array.from(scored), lostRuns };
}

export function joinedErrors(splits: readonly SplitErrors[]): Float32Array {
  return joined(Float32Array, splits.map(({ errors }) => errors));
}

/** Sums of squared errors, by band, lot and state. */
export type SquaredErrors = Float64Array;

/** Models whose forecasts are averaged. The weights add up to 1. */
export type Blend<Member = Pick<SplitErrors, "errors">> = readonly {
  readonly member: Member;
  readonly weight: number;
}[];

/** Band b holds the steps after 2ᵇ⁻¹ and up to 2ᵇ. The one after the last holds the long runs. */
const BANDS = 9;

/**
 * Errors are pooled within a lot, and lots count by their logarithms. Without inputs, a run's error
 * grows at a rate that depends on where it starts, so a group's runs are cut into lots, and the few
 * that lose track early do not decide. With inputs, or without long runs, each group is one lot.
 */
function lotsPerGroup(series: Series, splits: readonly Split[]): number {
  const isLong = splits.some(({ runs }) =>
    runs.some(({ now, end }) => end - now > 2 * SPLITS.briefRun)
  );
  return isLong && !isDriven(series) ? SCORING.lots : 1;
}

export class Referee {
  readonly width: number;
  /** How many rows are held out. */
  readonly rows: number;
  /** For each row of all splits' errors, where its squares are summed. */
  readonly #cells: Int32Array;
  readonly #counts: SquaredErrors;
  /** The lots of each group. */
  readonly #groups: number[][];
  readonly #lotCount: number;
  /** The errors of a forecast that is just the mean, where lots make them differ from 1. */
  readonly #ofMean?: SquaredErrors;
  readonly #products = new WeakMap<Float32Array, WeakMap<Float32Array, SquaredErrors>>();
  /** The horizons at which scores differ: 1, 2, 4 … steps, and last no limit. */
  readonly horizons: readonly number[];

  constructor(readonly series: Series, readonly splits: readonly Split[], readonly warmUp: number) {
    const { states, stateMoments: { means, deviations } } = series;
    const width = this.width = means.length;
    const blocks = splits.flatMap(({ blocks }) => blocks);
    this.rows = totalLength(blocks);
    const groups = [...new Set(blocks.map(({ group }) => group))];
    const lots = lotsPerGroup(series, splits);
    this.#groups = groups.map((_, g) => Array.from({ length: lots }, (_, k) => g * lots + k));
    this.#lotCount = groups.length * lots;
    this.#counts = new Float64Array((BANDS + 1) * this.#lotCount * width);
    const ofMean = this.#counts.slice();
    const lotRows = this.rows / this.#lotCount;
    const cells: number[] = [];
    let lastBand = 0;
    for (const split of splits) {
      [...split.runs, ...split.longRuns].forEach((run, k) =>
        forScoredRows(split, run, (row, group) => {
          const band = k < split.runs.length ? Math.ceil(log2(row - run.now)) : BANDS;
          const lot = groups.indexOf(group) * lots + Math.floor((run.now + 1) / lotRows) % lots;
          const cell = this.#cell(band, lot);
          if (band < BANDS) lastBand = Math.max(lastBand, band);
          cells.push(cell);
          for (let j = 0; j < width; j++) {
            this.#counts[cell + j] += Number(!Number.isNaN(states[row * width + j]));
            ofMean[cell + j] += ((states[row * width + j] - means[j]) / deviations[j]) ** 2 || 0;
          }
        })
      );
    }
    this.#cells = Int32Array.from(cells);
    this.#ofMean = lots > 1 ? ofMean : undefined;
    this.horizons = [...Array.from({ length: lastBand + 1 }, (_, band) => 2 ** band), Infinity];
  }

  /** How many times shorter the horizon is than the reach of the best forecasts. */
  get margin(): number {
    return SCORING.margin[this.#ofMean ? "free" : "driven"];
  }

  #cell(band: number, lot: number): number {
    return (band * this.#lotCount + lot) * this.width;
  }

  /**
   * The sums of one model's errors times another's. They are kept, since many blends share them.
   */
  #productsOf(a: Float32Array, b: Float32Array): SquaredErrors {
    const known = this.#products.get(a)?.get(b) ?? this.#products.get(b)?.get(a);
    if (known) return known;
    const { width } = this;
    const cells = this.#cells;
    const sums = new Float64Array(this.#counts.length);
    let at = 0;
    for (let row = 0; row < cells.length; row++) {
      for (let j = 0; j < width; j++, at++) sums[cells[row] + j] += a[at] * b[at];
    }
    this.#products.set(a, (this.#products.get(a) ?? new WeakMap()).set(b, sums));
    return sums;
  }

  /** `errors` are those of each split in turn. */
  squares(errors: Float32Array): SquaredErrors {
    return this.#productsOf(errors, errors);
  }

  /** That of a mean forecast: (Σ w e)² = Σ Σ w w′ e e′. */
  blendedSquares(blend: Blend): SquaredErrors {
    const sums = new Float64Array(this.#counts.length);
    for (const { member, weight } of blend) {
      for (const other of blend) {
        const products = this.#productsOf(member.errors, other.member.errors);
        for (let at = 0; at < sums.length; at++) sums[at] += weight * other.weight * products[at];
      }
    }
    // Errors that cancel can leave a sum just below 0.
    return sums.map(Math.abs);
  }

  /**
   * Each state's RMSE over a range of bands and some lots. NaN if it was never measured there.
   */
  #errors(
    squares: SquaredErrors,
    first: number,
    last: number,
    lots: readonly number[],
  ): number[] {
    return Array.from({ length: this.width }, (_, j) => {
      let sum = 0;
      let count = 0;
      for (let band = first; band <= last; band++) {
        for (const lot of lots) {
          sum += squares[this.#cell(band, lot) + j];
          count += this.#counts[this.#cell(band, lot) + j];
        }
      }
      return Math.sqrt(sum / count);
    });
  }

  /** One figure for all states, or NaN. No state's own scale or ease decides it. */
  #pooled(squares: SquaredErrors, first: number, last: number, lots: readonly number[]): number {
    const errors = this.#errors(squares, first, last, lots).filter((error) => error >= 0);
    const floor = Math.max(SCORING.exact, SCORING.stateFloor * rootMeanSquare(errors));
    return geometricMean(errors.map((error) => norm([error, floor])));
  }

  #byGroup(squares: SquaredErrors, first: number, last: number): number[] {
    return this.#groups.map((lots) => {
      const errors = lots.map((lot) => this.#pooled(squares, first, last, [lot]));
      return errors.length === 1 ? errors[0] : geometricMean(errors.filter(Boolean));
    });
  }

  /** Each state's RMSE over the first steps of the runs, in the user's units. */
  byState(squares: SquaredErrors, horizon: number): number[] {
    const last = Math.min(log2(horizon), BANDS - 1);
    return this.#errors(squares, 0, last, this.#groups.flat())
      .map((error, j) => error * this.series.stateMoments.deviations[j] || 0);
  }

  /** For each group, the error up to a horizon. Without a limit, long runs count for half. */
  scores(squares: SquaredErrors, horizon: number): number[] {
    const usual = this.#byGroup(squares, 0, Math.min(log2(horizon), BANDS - 1));
    const long = horizon === Infinity ? this.#byGroup(squares, BANDS, BANDS) : [];
    if (horizon < Infinity && !isDriven(this.series)) {
      // Without inputs, even a true model that has lost track stays among the data.
      this.#groups.forEach((lots, group) =>
        usual[group] *= Math.max(1, this.#pooled(squares, 0, BANDS - 1, lots) / SCORING.unrelated)
      );
    }
    return usual.map((error, group) => Math.sqrt(error * (long[group] || error))).filter(Boolean);
  }

  /**
   * A typical lot's error as a share of the mean's, for the median state. A state that is easy to
   * predict, such as the phase of a forcing, must not hide that the others are lost.
   */
  #typicalShare(squares: SquaredErrors, ofMean: SquaredErrors, band: number): number {
    const cells = this.#groups.flat().map((lot) => this.#cell(band, lot));
    const shares = Array.from({ length: this.width }, (_, j) =>
      geometricMean(
        cells.filter((cell) => ofMean[cell + j] > 0)
          .map((cell) => Math.max(SCORING.exact, Math.sqrt(squares[cell + j] / ofMean[cell + j]))),
      ));
    return median(shares.filter(Boolean));
  }

  /**
   * The first horizon at which the errors are about as large as the data's own spread. In lots, it
   * is where half of the variance that one step explains is lost: further on, a true model hardly
   * beats one that fades to the mean.
   */
  reach(squares: SquaredErrors): number {
    const errorIn = (band: number): number =>
      this.#ofMean
        ? this.#typicalShare(squares, this.#ofMean, band)
        : geometricMean(this.#byGroup(squares, band, band).filter(Boolean));
    const finite = this.horizons.slice(0, -1);
    // With little noise, the true model of an unstable plant runs away only in the long runs.
    const beyond = errorIn(BANDS) > SCORING.unrelated ? this.margin * finite.at(-1)! : Infinity;
    const lost = Math.min(
      SCORING.astray,
      this.#ofMean ? Math.sqrt((errorIn(0) ** 2 + 1) / 2) : Infinity,
    );
    return finite.find((_, band) => errorIn(band) > lost) ?? beyond;
  }
}
