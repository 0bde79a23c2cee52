// How a finished model did on held-out rows, and whether it keeps that promise on its own.

import { assess, type Contestant, type HeldOutRuns } from "../estimators/validation/assess.ts";
import { ranked } from "../estimators/validation/comparison.ts";
import { isSound, stumbles } from "../estimators/validation/soundness.ts";
import type { Assessment } from "../model/assessment.ts";
import { createRunner } from "../model/create_runner.ts";
import { summaryOf } from "../model/kinds.ts";
import type { ModelSource } from "../model/model_data.ts";
import { randomStream } from "../numerics/statistics/random.ts";
import type { Work } from "../support/work.ts";
import type { Board } from "./board.ts";
import { chooseCommittee, soleMember } from "./committee.ts";
import type { Finished } from "./family.ts";
import { type Chooser, selectionBiasOf } from "./selection_bias.ts";
import type { Trial } from "./trial.ts";

/** What a model was chosen among, and what it is compared with. */
export interface Competition {
  readonly board: Board;
  readonly peers: readonly Trial[];
  readonly isCommittee: boolean;
  /** The linear trials of each family. The best of each is a baseline. */
  readonly linear: readonly (readonly Trial[])[];
  readonly seed: number;
}

export function* assessed(
  source: ModelSource,
  { folds, steps, contenders = {} }: Pick<Finished, "folds" | "steps" | "contenders">,
  { board, peers, isCommittee, linear: families, seed }: Competition,
): Work<{ assessment: Assessment; heldOutRuns: HeldOutRuns }> {
  const { referee } = board;
  const best: Chooser = (nominees) => soleMember(ranked(nominees)[0]);
  const together: Chooser = (nominees, own) =>
    chooseCommittee(nominees, own, randomStream(seed, "committee"));
  function* bestOf(trials: readonly Trial[]): Work<Contestant> {
    const models = yield* board.runnersOf(ranked(trials)[0]);
    return { models, selectionBias: selectionBiasOf(trials, board, best) };
  }
  const baselines: Contestant[] = [];
  for (const trials of families) if (trials.length > 0) baselines.push(yield* bestOf(trials));
  const others: Record<string, Contestant> = {};
  for (const [name, trials] of Object.entries(contenders)) {
    if (trials.length > 0) others[name] = yield* bestOf(trials);
  }
  const saved = createRunner(source);
  const selectionBias = selectionBiasOf(peers, board, isCommittee ? together : best);
  const { assessment, heldOutRuns, promised } = assess({ models: folds, selectionBias }, referee, {
    linear: baselines,
    others,
    filtered: steps && { runner: saved, rows: source.data.layout.delays + 1, steps },
  });
  const { linear } = assessment.performance;
  // Least squares on single steps has no excuse for being worse at them than its linear baseline.
  const isLeastSquares = summaryOf(source).regressors !== undefined;
  const oneStep = promised.oneStep.map((error, j) =>
    isLeastSquares && linear ? Math.min(error, linear.oneStep[j]) : error
  );
  // One that was trained on free runs, and so has `steps` of its own, may give up its first step.
  const isUnsound = !steps && stumbles(assessment.performance) ||
    !isSound(saved, referee, { ...promised, oneStep }) || undefined;
  return { assessment: { ...assessment, isUnsound }, heldOutRuns };
}
