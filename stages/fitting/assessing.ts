// How a finished model did on held-out rows, and whether it keeps that promise on its own.

import { chooseCommittee, soleMember } from "../../estimators/search/committee.ts";
import type { Trial } from "../../estimators/search/family.ts";
import { type Choice, flatteryOf } from "../../estimators/search/flattery.ts";
import {
  assess,
  type Contestant,
  type Evidence,
  isSound,
} from "../../estimators/validation/assess.ts";
import { ranked } from "../../estimators/validation/comparison.ts";
import type { Assessment } from "../../model/assessment.ts";
import { createRunner } from "../../model/create_runner.ts";
import { randomStream } from "../../numerics/statistics/random.ts";
import type { Work } from "../../support/work.ts";
import type { Finished } from "./finalists.ts";
import type { Setting } from "./refined_finalist.ts";

export interface Field {
  /** The trials that the model was chosen among, and whether as a committee. */
  readonly trials: readonly Trial[];
  readonly isCommittee: boolean;
  /** The linear trials of each family. The best of each is a baseline. */
  readonly linear: readonly (readonly Trial[])[];
}

export function* assessed(
  { data, predictor, folds, steps }: Finished,
  field: Field,
  { board, brief }: Setting,
): Work<{ assessment: Assessment; evidence: Evidence }> {
  const { referee, judge } = board;
  const best: Choice = (candidates) => soleMember(ranked(candidates)[0]);
  const together: Choice = (candidates, own) =>
    chooseCommittee(candidates, own, randomStream(brief.seed, "committee"));
  const baselines: Contestant[] = [];
  for (const trials of field.linear.filter(({ length }) => length > 0)) {
    const models = yield* board.runnersOf(ranked(trials)[0]);
    baselines.push({ models, flattery: flatteryOf(trials, judge, best) });
  }
  const saved = createRunner(data, predictor);
  const flattery = flatteryOf(field.trials, judge, field.isCommittee ? together : best);
  const { assessment, evidence } = assess({ models: folds, flattery }, referee, {
    linear: baselines,
    refined: steps && { runner: saved, rows: data.layout.delays + 1, steps },
  });
  const { model, linear } = assessment.performance;
  // EM has no excuse for being worse at one step than its linear baseline.
  const oneStep = model.oneStep.map((error, j) =>
    data.refined || !linear || predictor.name !== "edmd"
      ? error
      : Math.min(error, linear.oneStep[j])
  );
  const isUnsound = !isSound(saved, referee, { ...model, oneStep }) || undefined;
  return { assessment: { ...assessment, isUnsound }, evidence };
}
