// The one loop of the search: fit each proposal on every split, and have the referee score it.

import type { Forecasting } from "../../model/runner.ts";
import { geometricMean } from "../../numerics/statistics/descriptive.ts";
import { scopedWork } from "../../numerics/memory/scratch.ts";
import type { Job, Pool } from "../../support/pool.ts";
import type { Work } from "../../support/work.ts";
import { type Outlook, predictableHorizon } from "../validation/comparison.ts";
import { joinedErrors, type Referee, type Sheet, sheetOf } from "../validation/referee.ts";
import { type Series, without } from "../validation/series.ts";
import type { Split } from "../validation/splits.ts";
import type { Judge } from "./committee.ts";
import type { Board, Family, Fit, Proposal, Trial } from "./family.ts";

interface Task<Spec, Fitted> {
  readonly spec: Spec;
  readonly parent?: Fitted;
  readonly series: Series;
  readonly split: Split;
  readonly isKept: boolean;
}

type Fold<Fitted> = Omit<Fit<Fitted>, "fitted"> & Sheet & { readonly fitted?: Fitted };

/** Fits one proposal without a split's held-out rows, and then forecasts them. */
export function foldJob<Spec, Fitted>(
  family: Family<Spec, Fitted>,
): Job<Task<Spec, Fitted>, Fold<Fitted> | undefined> {
  return {
    name: family.name,
    run: scopedWork(function* ({ spec, parent, series, split, isKept }) {
      const fit = yield* family.fit(spec, without(series, split.blocks), parent);
      if (!fit) return;
      const sheet = sheetOf(family.runner(fit.fitted, spec, series), series, split);
      return { ...fit, ...sheet, fitted: isKept ? fit.fitted : undefined };
    }),
  };
}

export class SearchBoard implements Board {
  readonly trials: Trial[] = [];
  horizon = Infinity;
  readonly #outlooks: Outlook[] = [];

  constructor(readonly referee: Referee, readonly pool: Pool) {}

  get splitCount(): number {
    return this.referee.splits.length;
  }

  scoreAt({ tally }: Trial, horizon: number): number {
    return geometricMean(this.referee.scores(tally, horizon));
  }

  readonly judge: Judge = (blend) =>
    this.referee.scores(this.referee.blendedTally(blend), this.horizon);

  errorsOf({ tally }: Trial, horizon: number): number[] {
    return this.referee.byState(tally, horizon);
  }

  #fit<Spec, Fitted>(
    family: Family<Spec, Fitted>,
    proposals: readonly Proposal<Spec, Fitted>[],
    isKept: boolean,
  ): Work<(Fold<Fitted> | undefined)[]> {
    const { series, splits } = this.referee;
    return this.pool.map(
      foldJob(family),
      proposals.flatMap(({ spec, parent }) =>
        splits.map((split, k) => ({ spec, parent: parent?.folds[k], series, split, isKept }))
      ),
    );
  }

  /** The trial's model of each split. */
  *runnersOf(trial: Trial): Work<Forecasting[]> {
    const { family, spec } = trial;
    const folds = family.isBulky
      ? (yield* this.#fit(family, [trial], true)).map((fold) => fold!.fitted)
      : trial.folds;
    return folds.map((fitted) => family.runner(fitted, spec, this.referee.series));
  }

  *enter<Spec, Fitted>(
    family: Family<Spec, Fitted>,
    proposals: readonly Proposal<Spec, Fitted>[],
  ): Work<(Trial<Spec, Fitted> | undefined)[]> {
    const { splits, horizons } = this.referee;
    const results = yield* this.#fit(family, proposals, !family.isBulky);
    const entered = proposals.map((proposal) => {
      const folds = results.splice(0, splits.length).filter((fold) => fold !== undefined);
      return folds.length === splits.length ? this.#record(family, proposal, folds) : undefined;
    });
    if (this.trials.length > 0) this.horizon = predictableHorizon(this.#outlooks, horizons);
    return entered;
  }

  #record<Spec, Fitted>(
    family: Family<Spec, Fitted>,
    proposal: Proposal<Spec, Fitted>,
    folds: readonly Fold<Fitted>[],
  ): Trial<Spec, Fitted> {
    const { referee } = this;
    const total = (of: (fold: Fold<Fitted>, k: number) => number): number =>
      folds.reduce((sum, fold, k) => sum + of(fold, k), 0);
    const errors = joinedErrors(folds);
    const tally = referee.tally(errors);
    const scores = referee.horizons.map((horizon) => referee.scores(tally, horizon));
    const outlook = { errors: scores.map(geometricMean), reach: referee.reach(tally) };
    const current = (): number => referee.horizons.indexOf(this.horizon);
    const trial = {
      ...proposal,
      family,
      errors,
      tally,
      rows: referee.rows,
      reach: outlook.reach,
      folds: folds.flatMap(({ fitted }) => fitted ?? []),
      size: total(({ size }) => size) / folds.length,
      work: total(({ work }) => work),
      diverged: total(({ lostRuns }) => lostRuns) / total((_, k) => referee.splits[k].runs.length),
      get scores() {
        return scores[current()];
      },
      get score() {
        return outlook.errors[current()];
      },
    };
    this.trials.push(trial);
    this.#outlooks.push(outlook);
    return trial;
  }
}
