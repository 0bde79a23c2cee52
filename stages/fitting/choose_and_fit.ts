// A fit from checked data: let the families propose, choose among their trials, fit the choice in
// full, and check it.

import {
  exploreMixtures,
  isAllowedMixture,
  type MixtureSpace,
  type MixtureSpec,
  type MixtureTrial,
  simplestChoice,
  specOf,
} from "../../estimators/em/explore.ts";
import { SearchBoard } from "../../estimators/search/board.ts";
import { chooseCommittee, type Committee, soleMember } from "../../estimators/search/committee.ts";
import type { Trial } from "../../estimators/search/family.ts";
import { COMPARISON, MIXTURES, SPLITS } from "../../estimators/search/policy.ts";
import { type Request, startingPartition } from "../../estimators/settings.ts";
import { exploreStateSpaces } from "../../estimators/state_space/search/explore.ts";
import {
  isAllowed,
  isLinearTrial,
  type MemberTrial,
  networkOf,
} from "../../estimators/state_space/search/explorer.ts";
import { structureOf } from "../../estimators/state_space/search/linear.ts";
import { rivalsOf } from "../../estimators/state_space/rivals.ts";
import { stateSpaceFamily } from "../../estimators/state_space/family.ts";
import type { Evidence } from "../../estimators/validation/assess.ts";
import { beats, ranked, smallestEqual } from "../../estimators/validation/comparison.ts";
import { Referee } from "../../estimators/validation/referee.ts";
import { splitSeries, warmUpOf } from "../../estimators/validation/splits.ts";
import type { ModelSource } from "../../model/model.ts";
import type { Candidate } from "../../model/model_data.ts";
import { randomStream } from "../../numerics/statistics/random.ts";
import type { Pool } from "../../support/pool.ts";
import { OptionError } from "../../support/validate.ts";
import { portion, type Work } from "../../support/work.ts";
import { assessed, type Field } from "./assessing.ts";
import { figuresOf, mixtureSetting, networkSetting } from "./candidates.ts";
import { type Finalist, mixtureFinalist, wholeMixture } from "./finalists.ts";
import {
  checkWidth,
  embeddingsFor,
  type FitData,
  isRecording,
  isRunning,
  seriesOf,
} from "./fit_data.ts";
import { committeeFinalist, type Setting } from "./refined_finalist.ts";
import { briefOf, mixtureSpace, obstacle, searches, seasonalSpecs } from "./spaces.ts";

export interface Fitted extends ModelSource {
  readonly evidence?: Evidence;
}

/** What the search has found. */
interface Outcome extends Setting {
  readonly space: MixtureSpace;
  readonly mixtures: readonly MixtureTrial[];
  readonly members: readonly MemberTrial[];
  whole(spec: MixtureSpec): Work<ModelSource>;
}

/**
 * For each structure, a committee of its linear trials and one of all. The least claims come first,
 * and so does the structure of the simplest linear model. Structures are never mixed: where one
 * member imitates another's drift with a slow pole, what is distilled from both has no true gain.
 */
function committeesOf(
  members: readonly MemberTrial[],
  { board, brief }: Setting,
): Committee<MemberTrial>[] {
  const linear = members.filter(isLinearTrial);
  // At a fixed order an integrator has fewer parameters than a pole, and is no simpler for that.
  const simplest = brief.order === undefined
    ? smallestEqual(linear, undefined, COMPARISON.forLarger)
    : ranked(linear).at(0);
  const structures = new Set([simplest ?? [], ranked(members)].flat().map(structureOf));
  return [...structures].flatMap((structure) => {
    const all = members.filter((trial) => structureOf(trial) === structure);
    return [all.filter(isLinearTrial), all].filter(({ length }) => length > 0).map((trials) =>
      chooseCommittee(trials, board.judge, randomStream(brief.seed, "committee"))
    );
  });
}

/** The choice, and then simpler ones to fall back on. */
function finalistsOf(outcome: Outcome): Finalist[] {
  const { board, brief, space, whole } = outcome;
  const mixtures = outcome.mixtures.filter(({ spec }) => isAllowedMixture(space, spec.settings));
  const members = outcome.members.filter((trial) => isAllowed(trial, brief));
  const committees = committeesOf(members, outcome);
  // Among many trials some lead by luck, so a larger claim must show more to be believed.
  const [leader] = ranked(committees);
  const committee = committees.find((one) => !beats(leader, one, COMPARISON.forLarger));
  const linear = members.filter((trial) =>
    isLinearTrial(trial) && structureOf(trial) === structureOf(committee!.members[0].member)
  );
  // A mixture has no noise model, so it must be better than the committee and not just as good.
  const [mixture] = ranked(mixtures);
  const plain = committee && !(mixture && beats(mixture, committee, COMPARISON.forMixture))
    ? smallestEqual<Trial>(linear, committee)
    : smallestEqual<Trial>(mixtures);
  const fewest = mixtures.filter(({ spec }) => spec.settings.clusters === space.clusters[0]);
  const simplest = fewest.filter(({ spec }) =>
    spec.settings.predictor === space.degrees[0].predictor
  );
  const reserves = [members, linear, fewest, simplest].flatMap((trials) =>
    smallestEqual<Trial>(trials) ?? []
  );
  const finalistOf = (trial: Trial): Finalist =>
    trial.family === stateSpaceFamily
      ? committeeFinalist(soleMember(trial as MemberTrial), outcome)
      : mixtureFinalist(trial as MixtureTrial, board, whole, isRunning(board.referee.series));
  return [
    ...committee && !plain ? [committeeFinalist(committee, outcome)] : [],
    ...[...new Set([plain ?? [], ranked(reserves)].flat())].map(finalistOf),
  ];
}

function fieldOf({ trial }: Finalist, { mixtures, members, space, brief }: Outcome): Field {
  const isMixture = trial !== undefined && trial.family !== stateSpaceFamily;
  const allowed = members.filter((one) => isAllowed(one, brief));
  const isStraight = trial !== undefined && !isMixture && isLinearTrial(trial as MemberTrial);
  return {
    trials: isMixture
      ? mixtures.filter(({ spec }) => isAllowedMixture(space, spec.settings))
      : allowed.filter((one) => !isStraight || isLinearTrial(one)),
    isCommittee: trial === undefined,
    linear: [
      mixtures.filter(({ spec }) => spec.degree === 1 && spec.settings.clusters === 1),
      members.filter(isLinearTrial),
    ],
  };
}

/** Fits one finalist, and says how it did on held-out rows and on its own. */
function* fitFinalist(finalist: Finalist, outcome: Outcome): Work<Fitted> {
  const { board, brief, mixtures, members } = outcome;
  const finished = yield* portion(finalist.finish(), 0, 0.9);
  const { data, predictor, candidate, folds } = finished;
  const isOther = (trial: Trial): boolean => trial !== finalist.trial;
  const listed = (figures: Partial<Candidate>): Candidate[] => [
    ...mixtures.filter(isOther).map((trial) => ({
      ...mixtureSetting(trial.spec),
      ...figuresOf(trial, board),
    })),
    ...members.filter(isOther).map((trial) => ({
      ...networkSetting(networkOf(trial), trial.spec.ridge, brief),
      ...figuresOf(trial, board),
    })),
    { ...candidate, ...figures, chosen: true },
  ];
  if (folds.length === 0) return { data: { ...data, candidates: listed({}) }, predictor };

  const { assessment, evidence } = yield* portion(
    assessed(finished, fieldOf(finalist, outcome), outcome),
    0.9,
    1,
  );
  const { model } = assessment.performance;
  const figures = {
    oneStep: model.oneStep,
    freeRun: { errors: model.freeRun, steps: assessment.steps, diverged: model.diverged },
  };
  return {
    data: {
      ...data,
      rivals: data.refined && rivalsOf(members, brief.series, data.layout.delays),
      candidates: listed(figures),
      assessment,
    },
    predictor,
    evidence,
  };
}

/** The first finalist that is sound, or else the first. */
function* fitSoundest([winner, ...reserves]: readonly Finalist[], outcome: Outcome): Work<Fitted> {
  const first = yield* fitFinalist(winner, outcome);
  for (const reserve of first.data.assessment?.isUnsound ? reserves : []) {
    const fitted = yield* portion(fitFinalist(reserve, outcome), 1, 1);
    const { assessment } = fitted.data;
    if (assessment && !assessment.isUnsound) {
      return {
        ...fitted,
        data: { ...fitted.data, assessment: { ...assessment, isReplacement: true } },
      };
    }
  }
  return first;
}

export function* chooseAndFit(data: FitData, request: Request, pool: Pool): Work<Fitted> {
  const { refine, predictor } = request;
  const embeddings = embeddingsFor(data, request);
  if (refine === false) embeddings.check();
  checkWidth(embeddings.layout, request);
  const start = refine === true ? { clusters: 1 } : startingPartition(request, embeddings.count);
  const whole = (spec: MixtureSpec): Work<ModelSource> =>
    wholeMixture(spec, embeddings, start.labels);
  const unsearched = (): Work<ModelSource> => {
    const space = mixtureSpace(data, embeddings, request, { ...start, isRefinedNext: false });
    embeddings.check();
    return whole(specOf(space, simplestChoice(space)));
  };
  if (!searches(data, request)) return yield* unsearched();

  const { layout } = embeddings;
  const { series, labels } = seriesOf(data, layout, start.labels);
  const reason = obstacle(series, request);
  if (refine === true && reason) throw new OptionError(["refine"], reason);
  const mayRefine = refine !== false && !reason;
  if (!mayRefine && embeddings.count < SPLITS.leastRows) return yield* unsearched();

  const space = mixtureSpace(data, embeddings, request, {
    ...start,
    labels,
    isRefinedNext: mayRefine,
  });
  const seasonal = mayRefine && refine !== true && isRecording(data)
    ? seasonalSpecs(series, space, request)
    : [];
  const warmUp = warmUpOf(
    series,
    Math.max(...space.delays, ...seasonal.map((spec) => spec.layout.delays)),
  );
  const splits = splitSeries(series, warmUp);
  const board = new SearchBoard(new Referee(series, splits, warmUp), pool);
  const brief = briefOf(data, series, request);
  const searched = refine === true ? 0 : mayRefine ? 0.15 : 0.75;
  const mixtures = refine === true || splits.length === 0
    ? []
    : yield* portion(exploreMixtures(board, space), 0, searched);
  const isClean = mixtures.some(({ score, spec }) =>
    score < MIXTURES.clean && isAllowedMixture(space, spec.settings)
  );
  const explored = mayRefine && !isClean && splits.length > 0 ? 0.85 : searched;
  let members: MemberTrial[] = [];
  if (explored > searched) {
    const entered = yield* portion(
      board.enter(space.family, seasonal.map((spec) => ({ spec }))),
      searched,
      searched,
    );
    mixtures.push(...entered.filter((trial) => trial !== undefined));
    members = yield* portion(exploreStateSpaces(board, brief), searched, explored);
  }

  const outcome = { board, brief, layout, predictor, space, mixtures, members, whole };
  const finalists = finalistsOf(outcome);
  if (finalists.length > 0) return yield* portion(fitSoundest(finalists, outcome), explored, 1);
  if (refine !== true) return yield* portion(unsearched(), explored, 1);
  throw new OptionError(
    ["refine"],
    "the episodes are too short for free runs of a model this large",
  );
}
