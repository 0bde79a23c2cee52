import type { HeldOut } from "../../estimators/held_out/assess.ts";
import type { Verdict } from "../../estimators/held_out/judge.ts";
import { type Series, totalLength } from "../../estimators/held_out/series.ts";
import { degreesOf, edmd } from "../../estimators/predictors/edmd.ts";
import { figuresOf } from "../../estimators/refinement/describe.ts";
import { chooseTrial } from "../../estimators/refinement/search/choice.ts";
import type { Problem } from "../../estimators/refinement/search/problem.ts";
import { searchRefinements } from "../../estimators/refinement/search/search.ts";
import { MOST_STATES, type StructureSpace } from "../../estimators/refinement/search/structures.ts";
import { beats, lowest, scoresOf } from "../../estimators/refinement/search/trials.ts";
import { isLinear } from "../../estimators/refinement/starts/growth.ts";
import { scanSeason, seasonalLags } from "../../estimators/refinement/starts/lags.ts";
import { type Request, settingsOf } from "../../estimators/settings.ts";
import type { Candidate } from "../../model/model_data.ts";
import { geometricMean } from "../../numerics/statistics/descriptive.ts";
import { portion, type Work } from "../../support/work.ts";
import {
  type Context,
  type Finalist,
  refinedFinalist,
  unrefinedFinalist,
  type UnrefinedSetting,
  verdictsOf,
} from "./finalists.ts";

// The best unrefined model, seasonal ones and refined ones meet on the same held-out runs.

export interface Standings {
  /** The winner, and then those to fall back on. */
  readonly finalists: readonly Finalist[];
  readonly linear: readonly Finalist[];
  readonly candidates: readonly Candidate[];
}

const FEWEST_ROWS = 40;

/** Why the data or the predictor cannot be refined, if so. */
export function obstacle(
  series: Series | undefined,
  { predictor, delays }: Request,
): string | undefined {
  if (degreesOf(predictor)[0].degree === undefined && !predictor.dictionary) {
    return `the predictor "${predictor.name}" has no dictionary of functions to train. Build it with dictionaryEdmd, or give it a dictionary member`;
  }
  if (!series) {
    return "free runs need trajectories, and this data has separate transitions or episodes of under 5 rows";
  }
  const rows = totalLength(series.stretches);
  if (rows < FEWEST_ROWS) {
    return `expected at least ${FEWEST_ROWS} rows to train and judge free runs, found ${rows}`;
  }
  const states = series.columns.states.length * (typeof delays === "number" ? delays + 1 : 1);
  if (states > MOST_STATES) {
    return `expected at most ${MOST_STATES} states with their delays, found ${states}. Use fewer delays, or rank`;
  }
}

const MOST_SEASONAL_STATES = 4;

/** A sparse and a dense linear model that reach one season back, if the data has a season. */
export function seasonalSettings(series: Series, request: Request): UnrefinedSetting[] {
  const { predictor, clusters, delays = "auto" } = request;
  const mayBeLinear = degreesOf(predictor)[0].degree === 1 &&
    (clusters === "auto" || clusters === 1);
  const isOpen = mayBeLinear && delays === "auto" &&
    series.columns.states.length <= MOST_SEASONAL_STATES;
  const season = isOpen ? scanSeason(series) : undefined;
  if (season === undefined) return [];
  const settings = settingsOf({ ...request, predictor: edmd({ degree: 1 }) }, { clusters: 1 });
  const dense = { delays: season, isGuarded: false, settings };
  return [{ ...dense, lags: seasonalLags(season) }, dense];
}

export interface Contest extends Context {
  readonly heldOut: HeldOut;
  readonly request: Request;
  readonly structures: StructureSpace;
  readonly seasonal: readonly UnrefinedSetting[];
}

const scoresOfVerdicts = (verdicts: readonly Verdict[]): number[] =>
  verdicts.map(({ score }) => score);

/** A model of a whole season is large, and must be this many times better. */
const SEASONAL_HANDICAP = 1.1;

/** The finalists so far, and the scores of the first. */
class Ranking {
  scores?: readonly number[];

  constructor(readonly finalists: Finalist[]) {}

  /** Between equals, the one that needs fewer rows to start from is the simpler. */
  enter(finalist: Finalist, scores: readonly number[]): void {
    const isSimpler = finalist.candidate!.delays < (this.finalists[0]?.candidate?.delays ?? 0);
    if (this.scores && (isSimpler ? beats(this.scores, scores) : !beats(scores, this.scores))) {
      return;
    }
    this.finalists.unshift(finalist);
    this.scores = scores;
  }
}

function problemOf(
  { heldOut, request: { predictor, clusters, effort, seed }, structures }: Contest,
  rival?: readonly number[],
): Problem {
  const degrees = degreesOf(predictor);
  return {
    ...heldOut,
    structures,
    limits: { degree: degrees.length > 1 ? "auto" : degrees[0].degree, clusters },
    dictionary: predictor.dictionary,
    effort,
    seed,
    rival: rival ? geometricMean(rival) : Infinity,
  };
}

export function* runContest(unrefined: Standings, contest: Contest): Work<Standings> {
  const { heldOut, request: { predictor }, embeddings: { layout }, pool } = contest;
  const ranking = new Ranking([...unrefined.finalists]);
  const [first] = unrefined.finalists;
  const verdicts = first && (yield* portion(verdictsOf(first, heldOut), 0, 0.05));
  ranking.scores = verdicts && scoresOfVerdicts(verdicts);

  const problem = problemOf(contest, ranking.scores);
  const trials = yield* portion(searchRefinements(problem, pool), 0.05, 1);
  const best = trials.length > 0 ? chooseTrial(trials, problem) : undefined;
  const entrants = new Map(
    [...trials, ...best ? [best] : []].map((
      trial,
    ) => [trial, refinedFinalist(trial, problem, { layout, predictor })]),
  );
  if (best) ranking.enter(entrants.get(best)!, scoresOf({ members: best.members }));
  const candidates = [
    ...unrefined.candidates,
    ...[...entrants.values()].map(({ candidate }) => candidate!),
  ];
  const linear = trials.filter(({ form }) => isLinear(form));

  for (const setting of contest.seasonal) {
    const seasonal = unrefinedFinalist(setting, contest);
    const own = yield* portion(verdictsOf(seasonal, heldOut), 1, 1);
    if (!own) continue;
    const candidate = {
      delays: setting.delays,
      degree: 1,
      clusters: 1,
      ...figuresOf(own, heldOut.series),
      chosen: false,
    };
    candidates.push(candidate);
    ranking.enter(
      { ...seasonal, candidate },
      scoresOfVerdicts(own).map((score) => SEASONAL_HANDICAP * score),
    );
  }
  return {
    finalists: ranking.finalists,
    linear: [
      ...unrefined.linear,
      ...linear.length > 0 ? [entrants.get(isLinear(best!.form) ? best! : lowest(linear))!] : [],
    ],
    candidates,
  };
}
