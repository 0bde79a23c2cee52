// The user's equations as a family: alone, and then with more and more terms of correction.

import { bound } from "../../estimators/equations/bind.ts";
import { withNextTerm } from "../../estimators/equations/correction.ts";
import {
  type Described,
  describeEquations,
  replicasOf,
  solvableOf,
  trialDynamics,
} from "../../estimators/equations/describe.ts";
import type { EquationsFile } from "../../estimators/equations/equations_file.ts";
import { fitEquations, settle, type Settled } from "../../estimators/equations/fit_equations.ts";
import type { Solution } from "../../estimators/equations/plant.ts";
import { CORRECTION, MOST_VALUES, STARTS } from "../../estimators/equations/policy.ts";
import { rowsOf } from "../../estimators/tuning/tunable.ts";
import { beats } from "../../estimators/validation/comparison.ts";
import { calibrationOf, savedSteps } from "../../estimators/validation/one_step.ts";
import { COMPARISON } from "../../estimators/validation/policy.ts";
import type { Series } from "../../estimators/validation/series.ts";
import type { Solvable } from "../../model/equations/equations.ts";
import { equationsKind, equationsText } from "../../model/equations/kind.ts";
import { filterRunner } from "../../model/filter/filter_runner.ts";
import type { Observer } from "../../model/filter/observer.ts";
import type { Layout } from "../../model/layout.ts";
import type { Runner } from "../../model/runner.ts";
import { mean } from "../../numerics/statistics/descriptive.ts";
import { portion, type Work } from "../../support/work.ts";
import type { Board } from "../board.ts";
import type { Family, FamilySearch, Finished, Problem, Setting } from "../family.ts";
import { CLEAN } from "../policy.ts";
import type { Fitter, Trial } from "../trial.ts";

/** The fit to all rows is where each split's starts from, and its filter serves them all. */
interface Spec {
  readonly solution: Solution;
  readonly observer: Observer;
  readonly layout: Layout;
}

interface Fold {
  readonly solution: Solution;
  readonly model: Solvable;
}

type OwnTrial = Trial<Spec, Fold>;

function runnerOf(
  model: Solvable,
  { observer, layout }: Omit<Spec, "solution">,
  series: Series,
): Runner {
  return filterRunner(trialDynamics(model, series, layout), observer, {
    ...series.columns,
    delays: 0,
  });
}

/**
 * A trial has one term more than its parent. Each split chooses its own, so none has seen its
 * held-out rows.
 */
const fitter: Fitter<Spec, Fold> = {
  name: equationsKind.name,
  *fit(spec, training, parent) {
    const settled = yield* parent
      ? withNextTerm(parent.solution, training)
      : settle(spec.solution, rowsOf(training, MOST_VALUES.final));
    return settled && {
      fitted: { solution: settled.solution, model: solvableOf(settled) },
      size: settled.solution.estimate.values.length,
      work: 0,
    };
  },
  runner: ({ model }, spec, series) => runnerOf(model, spec, series),
};

function settingOf({ equations }: Solvable): Setting {
  return { kind: equationsKind.name, text: equationsText(equations), delays: 0, clusters: 1 };
}

function* fitAlone(
  file: EquationsFile,
  { series, request, embeddings: { layout } }: Problem,
): Work<Settled> {
  const settled = yield* fitEquations(bound(file, layout), {
    series,
    dt: layout.dt,
    hidden: file.derivatives.map(({ name }) => file.ranges.get(name)).map((own) =>
      own && mean(own)
    ),
    starts: STARTS.count[request.effort],
    seed: request.seed,
  });
  if (settled) return settled;
  throw file.errorAt(
    ["derivatives"],
    "these give no finite numbers on the data, from any start. Look for a division by 0 or the log of a negative number, and check the guesses and the unit of time",
  );
}

function* withCorrections(alone: OwnTrial, board: Board): Work<OwnTrial[]> {
  const trials = [alone];
  for (let best = 0; trials.length <= Math.min(CORRECTION.mostTerms, best + CORRECTION.patience);) {
    const entering = board.enter(fitter, [{ spec: alone.spec, parent: trials.at(-1) }]);
    const done = trials.length / (CORRECTION.mostTerms + 1);
    const [trial] = yield* portion(entering, done, done);
    if (!trial) break;
    if (beats(trial, trials[best])) best = trials.length;
    trials.push(trial);
  }
  return trials;
}

function plan(problem: Problem): FamilySearch<OwnTrial> | undefined {
  const { request: { equations: file, correction = "auto" }, series, embeddings } = problem;
  if (!file) return;
  const { layout } = embeddings;
  let whole: Settled;
  let described: Described;
  let trials: OwnTrial[] = [];

  function* finish(trial: OwnTrial, board: Board): Work<Finished> {
    let settled = whole;
    for (let stage = trial; stage.parent; stage = stage.parent) {
      settled = (yield* portion(withNextTerm(settled.solution, series), 0, 0)) ?? settled;
    }
    const data = settled === whole ? described : yield* describeEquations(settled, layout);
    const folds = yield* portion(board.runnersOf(trial), 1, 1);
    const saved = runnerOf(data.form, { observer: data.observer!, layout }, series);
    const steps = savedSteps(saved, folds, board.referee);
    const calibration = calibrationOf(steps, layout.states.length);
    const [alone, ...corrected] = trials;
    return {
      data: { ...data, calibration, history: [], replicas: replicasOf(data.form) },
      setting: settingOf(data.form),
      folds,
      steps,
      contenders: {
        ...trial === alone ? { corrected } : { alone: [alone] },
        blackBox: board.trials.filter((one) => one.fitter !== fitter),
      },
    };
  }

  return {
    cost: correction === false ? 1 : 4,
    baselines: correction === false ? "none" : "quick",
    *explore(board) {
      whole = yield* portion(fitAlone(file, problem), 0, 0.3);
      described = yield* portion(describeEquations(whole, layout), 0.3, 0.35);
      const spec = { solution: whole.solution, observer: described.observer!, layout };
      const [alone] = yield* portion(board.enter(fitter, [{ spec }]), 0.35, 0.4);
      if (!alone) return [];
      const isDone = correction === false || (correction === "auto" && alone.score < CLEAN);
      return trials = isDone ? [alone] : yield* portion(withCorrections(alone, board), 0.4, 1);
    },
    isAllowed: (trial) =>
      trial.parent
        ? correction === true || beats(trial, trials[0], COMPARISON.forLarger)
        : correction !== true || trials.length === 1,
    traitsOf: (trial) => ({ isLinear: false, tier: trial.parent ? 1 : 0 }),
    settingOf: ({ folds }) => settingOf(folds[0].model),
    finish: ({ members: [{ member }] }, board) => finish(member, board),
  };
}

export const equationsFamily: Family<Spec, Fold> = { ...fitter, plan };
