// Which kind of model the data gets: one that EM fitted, a seasonal one, or a refined one.

import { degreesOf, edmd } from "../../estimators/predictors/edmd.ts";
import { candidateOf, describeRefined, figuresOf } from "../../estimators/refinement/describe.ts";
import { finish } from "../../estimators/refinement/finish.ts";
import type { Verdict } from "../../estimators/refinement/held_out/judge.ts";
import { fitRival, rivalJob } from "../../estimators/refinement/held_out/rivals.ts";
import { splitSeries, warmUpOf } from "../../estimators/refinement/held_out/splits.ts";
import { chooseTrial } from "../../estimators/refinement/search/choice.ts";
import type { Problem } from "../../estimators/refinement/search/problem.ts";
import { searchRefinements } from "../../estimators/refinement/search/search.ts";
import { MOST_STATES, structureSpace } from "../../estimators/refinement/search/structures.ts";
import { beats, scoresOf } from "../../estimators/refinement/search/trials.ts";
import { type Series, totalLength } from "../../estimators/refinement/series.ts";
import { scanSeason, seasonalLags } from "../../estimators/refinement/starts/lags.ts";
import { searchRows } from "../../estimators/selection/search.ts";
import type { Request, Settings } from "../../estimators/settings.ts";
import { takeRowsOf } from "../../estimators/transitions.ts";
import type { Layout } from "../../model/layout.ts";
import type { ModelSource } from "../../model/model.ts";
import type { Candidate } from "../../model/model_data.ts";
import { geometricMean } from "../../numerics/statistics/descriptive.ts";
import type { Pool } from "../../support/pool.ts";
import { OptionError } from "../../support/validate.ts";
import { portion, type Work } from "../../support/work.ts";
import type { Embeddings } from "../../trajectories/embeddings.ts";
import { embeddingsFor, embedStretches, type FitData, isRecording, seriesOf } from "./fit_data.ts";
import { chooseUnrefined, searches, type UnrefinedChoice } from "./unrefined.ts";

/** An unrefined setting. */
interface Rival {
  readonly delays: number;
  readonly settings: Settings;
  readonly lags?: readonly number[];
  readonly isGuarded: boolean;
}

interface JudgedRival extends Rival {
  readonly verdicts: readonly Verdict[];
}

const FEWEST_ROWS = 40;

/** Free runs within this many standard deviations leave nothing to refine. */
const CLEAN = 1e-5;

/** Why the data or the predictor cannot be refined, if so. */
function obstacle(series: Series | undefined, { predictor, delays }: Request): string | undefined {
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

function* fitUnrefined(
  { delays, ...rival }: Rival,
  embeddings: Embeddings,
  candidates: readonly Candidate[],
): Work<ModelSource> {
  const fitted = yield* fitRival({ ...rival, set: embeddings.full(delays) });
  return { data: { ...fitted, candidates }, predictor: rival.settings.predictor };
}

function* judgeRivals(
  rivals: readonly Rival[],
  { series, splits }: Pick<Problem, "series" | "splits">,
  layout: Layout,
  pool: Pool,
): Work<JudgedRival[]> {
  const fits = rivals.map((rival) =>
    splits.map((split) => {
      const all = embedStretches(series, split.training, { ...layout, delays: rival.delays });
      return { ...rival, series, split, set: takeRowsOf(all, searchRows(all)) };
    })
  );
  const possible = fits.filter((own) =>
    own.every(({ set, settings, lags }) =>
      set.transitions.count >
        Math.max(settings.clusters, lags ? 3 * lags.length : set.transitions.dimension + 1)
    )
  );
  const verdicts = yield* pool.map(rivalJob, possible.flat());
  return possible.map((own) => ({
    ...rivals[fits.indexOf(own)],
    verdicts: verdicts.splice(0, splits.length),
  }));
}

function seasonalRivals(
  series: Series,
  { predictor, clusters }: Request,
  { settings }: Rival,
): Rival[] {
  const mayBeLinear = degreesOf(predictor)[0].degree === 1 &&
    (clusters === "auto" || clusters === 1);
  const season = mayBeLinear && series.columns.states.length <= 4 ? scanSeason(series) : undefined;
  if (season === undefined) return [];
  const linear = {
    delays: season,
    isGuarded: false,
    settings: { ...settings, predictor: edmd({ degree: 1 }), clusters: 1 },
  };
  return [{ ...linear, lags: seasonalLags(season) }, linear];
}

function rivalOf({ choice, settings }: UnrefinedChoice, isGuarded: boolean): Rival {
  return {
    delays: choice.delays,
    settings,
    isGuarded: isGuarded && (choice.degree !== 1 || choice.clusters > 1),
  };
}

const scoresOfRival = ({ verdicts }: JudgedRival): number[] => verdicts.map(({ score }) => score);

export function* chooseAndFit(data: FitData, request: Request, pool: Pool): Work<ModelSource> {
  const { refine, predictor, effort, seed } = request;
  const embeddings = embeddingsFor(data, request);
  const { layout } = embeddings;
  const series = refine === false ? undefined : seriesOf(data, layout);
  const reason = refine === false ? "it is off" : obstacle(series, request);
  if (refine === true && reason) throw new OptionError(["refine"], reason);

  const searched = refine === true ? 0 : !reason ? 0.3 : searches(data, request) ? 0.8 : 0;
  const unrefined = refine === true ? undefined : yield* portion(
    chooseUnrefined(data, embeddings, request, { pool, isRefinedNext: !reason }),
    0,
    searched,
  );
  const first = unrefined && rivalOf(unrefined, !reason && isRecording(data));
  const tried = unrefined?.candidates ?? [];
  if (first && (reason || (tried.find(({ chosen }) => chosen)?.score ?? 1) < CLEAN)) {
    return yield* portion(fitUnrefined(first, embeddings, tried), searched, 1);
  }

  const delays = isRecording(data) ? request.delays ?? "auto" : 0;
  const structures = structureSpace(series!, delays);
  const rivals = first
    ? [first, ...delays === "auto" ? seasonalRivals(series!, request, first) : []]
    : [];
  const splits = splitSeries(
    series!,
    warmUpOf(series!, Math.max(structures.mostDelays, ...rivals.map((one) => one.delays))),
  );
  const judged = splits.length > 0
    ? yield* portion(
      judgeRivals(rivals, { series: series!, splits }, layout, pool),
      searched,
      searched + 0.05,
    )
    : [];
  const rival = judged.reduce<JudgedRival | undefined>(
    (a, b) => !a || beats(scoresOfRival(b), scoresOfRival(a)) ? b : a,
    undefined,
  );

  const degrees = degreesOf(predictor);
  const problem: Problem = {
    series: series!,
    splits,
    structures,
    limits: { degree: degrees.length > 1 ? "auto" : degrees[0].degree, clusters: request.clusters },
    dictionary: predictor.dictionary,
    effort,
    seed,
    rival: rival ? geometricMean(scoresOfRival(rival)) : Infinity,
  };
  const trials = splits.length > 0
    ? yield* portion(searchRefinements(problem, pool), searched + 0.05, 0.88)
    : [];
  const best = trials.length > 0 ? chooseTrial(trials, problem) : undefined;
  const isRefined = best !== undefined && (!rival || beats(scoresOf(best), scoresOfRival(rival)));
  const kept = isRefined ? undefined : rival ?? first;
  const isSeasonal = (one: Rival): boolean => one.settings !== first?.settings;
  const candidates = [
    ...tried.map((one) => ({
      ...one,
      chosen: one.chosen && kept !== undefined && !isSeasonal(kept),
    })),
    ...judged.filter(isSeasonal).map((one) => ({
      delays: one.delays,
      degree: 1,
      clusters: 1,
      ...figuresOf(one.verdicts, series!),
      chosen: one === kept,
    })),
    ...[...new Set([...trials, best ?? []].flat())].map((trial) =>
      candidateOf(trial, series!, isRefined && trial === best)
    ),
  ];
  if (kept) return yield* portion(fitUnrefined(kept, embeddings, candidates), 0.88, 1);
  if (!best) {
    throw new OptionError(["refine"], "the episodes are too short for free runs at these delays");
  }
  const refined = yield* portion(finish(best, problem), 0.88, 1);
  return { data: { ...describeRefined(best, refined, problem, layout), candidates }, predictor };
}
