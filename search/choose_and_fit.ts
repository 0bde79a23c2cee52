// A fit from checked data: let the families search, choose among their trials, fit the choice in
// full, and check it. docs/method/default-model.md tells the same in words.

import { type Request, startingPartition } from "../estimators/settings.ts";
import type { HeldOutRuns } from "../estimators/validation/assess.ts";
import { SPLITS } from "../estimators/validation/policy.ts";
import { Referee } from "../estimators/validation/referee.ts";
import { splitSeries, warmUpOf } from "../estimators/validation/splits.ts";
import { sourceOf } from "../model/model.ts";
import type { ListedCandidate, ModelSource } from "../model/model_data.ts";
import type { Deadline } from "../support/deadline.ts";
import { InputError } from "../support/input_error.ts";
import { inlinePool, type Pool } from "../support/pool.ts";
import { OptionError } from "../support/validate.ts";
import { portion, type Work } from "../support/work.ts";
import { assessed, type Competition } from "./assessing.ts";
import { Board } from "./board.ts";
import { figuresOf } from "./candidates.ts";
import { choose, type Entrant } from "./choice.ts";
import type { Committee } from "./committee.ts";
import { FAMILIES } from "./families.ts";
import type { Family, FamilySearch, Problem } from "./family.ts";
import {
  checkWidth,
  embeddingsFor,
  type FitData,
  leavesChoice,
  seriesOf,
  withoutLongHoles,
} from "./fit_data.ts";
import { fitSimplestMixture } from "./mixture/family.ts";
import { CLEAN } from "./policy.ts";
import { replicasFrom } from "./replicas.ts";
import type { Trial } from "./trial.ts";

export interface Fitted extends ModelSource {
  readonly heldOutRuns?: HeldOutRuns;
}

/** What a fit has to work with. */
export interface Means {
  readonly pool: Pool;
  readonly deadline: Deadline;
}

/** One family's search. */
interface Findings {
  readonly plan: FamilySearch;
  readonly trials: readonly Trial[];
}

interface Search {
  readonly request: Request;
  readonly board: Board;
  readonly findings: readonly Findings[];
}

type Contender = Entrant & { readonly trial: Trial; readonly found: Findings };
type Finalist = Committee<Contender>;

/**
 * The share of the progress that the families' searches have, and that of assessing in the rest.
 */
const SHARES = { exploring: 0.85, assessing: 0.1 };

/**
 * Of a time limit, the search has this share, and leaves the rest for finishing the model. Each
 * family has at least this share of what the search has left.
 */
const TIME = { search: 2 / 3, family: 1 / 2 };

/** A family that costs more than this is no cheap baseline. */
const CHEAP = 1;

function plansFor(
  problem: Omit<Problem, "isFollowed">,
  [family, ...others]: readonly Family[] = FAMILIES,
): FamilySearch[] {
  if (!family) return [];
  const { request } = problem;
  const isAsked = request.equations ?? request.from;
  const later = isAsked ? [] : plansFor(problem, others);
  const plan = family.plan({ ...problem, isFollowed: later.length > 0 });
  if (!isAsked) return plan ? [plan, ...later] : later;
  if (!plan) return plansFor(problem, others);
  const open = { ...request, equations: undefined, from: undefined, effort: "quick" } as const;
  const baselines = plan.baselines === "none"
    ? []
    : plansFor({ ...problem, request: open }, others);
  return [
    plan,
    ...baselines.filter(({ cost }) => plan.baselines === "quick" || cost <= CHEAP)
      .map((baseline) => ({ ...baseline, isAllowed: () => false })),
  ];
}

/** The trials that may be chosen, with their scores as they are now. */
function entrantsOf(found: Findings): (Trial & Contender)[] {
  const { plan, trials } = found;
  return trials.filter((trial) => plan.isAllowed(trial))
    .map((trial) => ({ ...trial, ...plan.traitsOf(trial), trial, found }));
}

/**
 * Each family in turn, until one is as good as exact. None stops before there is a trial to choose.
 */
function* explore(
  plans: readonly FamilySearch[],
  board: Board,
  deadline: Deadline,
): Work<Findings[]> {
  const total = plans.reduce((sum, { cost }) => sum + cost, 0);
  const findings: Findings[] = [];
  let done = 0;
  for (const plan of board.splitCount > 0 ? plans : []) {
    const earlier = findings.flatMap(entrantsOf);
    const { length: first } = board.trials;
    const own = deadline.part(Math.max(TIME.family, plan.cost / (total - done)));
    board.isLate = (): boolean =>
      (earlier.length > 0 || board.trials.slice(first).some((trial) => plan.isAllowed(trial))) &&
      own.hasPassed();
    const trials = yield* portion(
      plan.explore(board, earlier),
      done / total,
      (done + plan.cost) / total,
    );
    findings.push({ plan, trials });
    done += plan.cost;
    if (trials.some((trial) => trial.score < CLEAN && plan.isAllowed(trial))) break;
  }
  return findings;
}

function finalistsOf(
  { findings, board: { judge, judgeAsRun }, request: { seed } }: Search,
): Finalist[] {
  const fields = findings.map((found) => ({ ...found.plan, entrants: entrantsOf(found) }));
  return choose(fields, { judge, judgeAsRun, seed });
}

function competitionOf({ members }: Finalist, { board, findings, request }: Search): Competition {
  const linearOf = ({ plan, trials }: Findings): Trial[] =>
    trials.filter((trial) => plan.traitsOf(trial).isLinear);
  const [{ member: { found, isLinear } }] = members;
  const isCommittee = members.length > 1;
  // One linear trial is taken in a committee's place for being the best of the linear ones.
  const peers = found.plan.distils && isLinear && !isCommittee ? linearOf(found) : found.trials;
  return {
    board,
    peers: peers.filter((trial) => found.plan.isAllowed(trial)),
    isCommittee,
    linear: findings.map(linearOf),
    seed: request.seed,
  };
}

/** Fits one finalist, and says how it did on held-out rows and on its own. */
function* fitFinalist(finalist: Finalist, search: Search): Work<Fitted> {
  const { board, findings, request } = search;
  const members = finalist.members.map(({ member, weight }) => ({ member: member.trial, weight }));
  const [{ member: { trial: leader, found: { plan, trials } } }] = finalist.members;
  const finishing = plan.finish({ ...finalist, members }, board, trials);
  const finished = yield* portion(finishing, 0, 1 - SHARES.assessing);
  const { predictor = request.predictor, setting } = finished;

  const others = findings.flatMap(({ plan, trials }) =>
    trials.filter((trial) => members.length > 1 || trial !== leader)
      .map((trial) => ({ ...plan.settingOf(trial), ...figuresOf(trial, board) }))
  );
  const figures = figuresOf({ ...leader, squares: board.referee.blendedSquares(members) }, board);
  const chosen: ListedCandidate = { ...setting, ...figures, chosen: true };
  const source = { data: { ...finished.data, candidates: [...others, chosen] }, predictor };
  if (finished.folds.length === 0) return source;

  const assessing = assessed(source, finished, competitionOf(finalist, search));
  const { assessment, heldOutRuns } = yield* portion(assessing, 1 - SHARES.assessing, 1);
  const { oneStep, freeRun: errors, diverged } = assessment.performance.model;
  const freeRun = { errors, steps: assessment.steps, diverged };
  const candidates = [...others, { ...chosen, oneStep, freeRun }];
  const replicas = finished.data.replicas ??
    (yield* portion(replicasFrom(members.map(({ member }) => member), board, finished.data), 1, 1));
  return { data: { ...source.data, candidates, assessment, replicas }, predictor, heldOutRuns };
}

/** The first finalist that is sound, or else the first. */
function* fitSoundest([winner, ...reserves]: readonly Finalist[], search: Search): Work<Fitted> {
  const first = yield* fitFinalist(winner, search);
  for (const reserve of first.data.assessment?.isUnsound ? reserves : []) {
    const fitted = yield* portion(fitFinalist(reserve, search), 1, 1);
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

export function* chooseAndFit(
  data: FitData,
  request: Request,
  { pool, deadline }: Means,
): Work<Fitted> {
  const embeddings = embeddingsFor(data, request);
  if (request.refine === false) embeddings.check();
  checkWidth(embeddings.layout, request);
  const given = request.refine === true ? undefined : startingPartition(request, embeddings.count);
  const unsearched = (): Work<ModelSource> => fitSimplestMixture({ data, request, embeddings });
  if (!leavesChoice(data, request)) return yield* unsearched();

  const startable = request.refine === false ? withoutLongHoles(data) : data;
  // An old model sees each angle about the centre that it was fitted at.
  const { angles } = request.from ? sourceOf(request.from).data.layout : embeddings.layout;
  const { series, labels } = seriesOf(startable, { ...embeddings.layout, angles }, given?.labels);
  const plans = plansFor({ data, request, embeddings, series, labels });
  if (plans.length === 0) return yield* unsearched();

  const longest = Math.max(...embeddings.delays, ...plans.map(({ delays = 0 }) => delays));
  const warmUp = Math.max(warmUpOf(series, longest), ...plans.map(({ warmUp = 0 }) => warmUp));
  const referee = new Referee(series, splitSeries(series, warmUp), warmUp);
  const board = new Board(referee, request.from ? inlinePool : pool);
  const exploring = explore(plans, board, deadline.part(TIME.search));
  const findings = yield* portion(exploring, 0, SHARES.exploring);
  const search = { request, board, findings };
  const finalists = finalistsOf(search);
  if (finalists.length === 0 && request.refine === true) {
    throw new OptionError(
      ["refine"],
      "the episodes are too short for free runs of a model this large",
    );
  }
  if (finalists.length === 0 && plans[0].baselines) {
    throw new InputError(
      `expected at least ${SPLITS.leastRows} measured rows to fit and to judge by, in episodes that a forecast can start in`,
    );
  }
  const fitting = finalists.length > 0 ? fitSoundest(finalists, search) : unsearched();
  return yield* portion(fitting, SHARES.exploring, 1);
}
