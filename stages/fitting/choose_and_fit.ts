// A fit from checked data: search, let the kinds of model compete, fit the winner, and check it.

import {
  assess,
  type Evidence,
  type FoldModels,
  type HeldOut,
  isSound,
} from "../../estimators/held_out/assess.ts";
import type { Series } from "../../estimators/held_out/series.ts";
import { splitSeries, warmUpOf } from "../../estimators/held_out/splits.ts";
import { structureSpace } from "../../estimators/refinement/search/structures.ts";
import type { SearchResult } from "../../estimators/selection/search.ts";
import type { Request, Settings } from "../../estimators/settings.ts";
import { createRunner } from "../../model/create_runner.ts";
import type { ModelSource } from "../../model/model.ts";
import type { Candidate } from "../../model/model_data.ts";
import type { Pool } from "../../support/pool.ts";
import { OptionError } from "../../support/validate.ts";
import { portion, type Work } from "../../support/work.ts";
import { obstacle, runContest, seasonalSettings, type Standings } from "./contest.ts";
import { type Context, type Finalist, unrefinedFinalist } from "./finalists.ts";
import { embeddingsFor, type FitData, isRecording, seriesOf } from "./fit_data.ts";
import { chooseUnrefined, searches } from "./unrefined.ts";

export interface Fitted extends ModelSource {
  readonly evidence?: Evidence;
}

/** Free runs within this many standard deviations leave nothing to refine. */
const CLEAN = 1e-5;

function standingsOf(
  { choices, linear, candidates, settings }: SearchResult & { settings: Settings },
  context: Context,
  isGuarded: boolean,
): Standings {
  const finalists = new Map([...choices, ...linear ? [linear] : []].map((choice) => {
    const { delays, degree, clusters, predictor } = choice;
    const setting = {
      delays,
      settings: { ...settings, predictor, clusters },
      isGuarded: isGuarded && (degree !== 1 || clusters > 1),
    };
    const candidate = candidates.find((one) =>
      one.delays === delays && one.degree === degree && one.clusters === clusters
    );
    return [choice, unrefinedFinalist(setting, context, candidate)];
  }));
  return {
    finalists: choices.map((choice) => finalists.get(choice)!),
    linear: linear ? [finalists.get(linear)!] : [],
    candidates,
  };
}

function heldOutOf(series: Series, delays: readonly number[]): HeldOut | undefined {
  const warmUp = warmUpOf(series, Math.max(0, ...delays));
  const splits = splitSeries(series, warmUp);
  return splits.length > 0 ? { series, splits, warmUp } : undefined;
}

/** Fits one finalist, and says how it did on held-out rows and on its own. */
function* fitFinalist(
  finalist: Finalist,
  { linear, candidates }: Standings,
  heldOut?: HeldOut,
): Work<Fitted> {
  const { data, predictor } = yield* portion(finalist.fit(), 0, 0.7);
  const marked = (figures: Partial<Candidate>): Candidate[] =>
    candidates.map((one) =>
      one === finalist.candidate ? { ...one, ...figures, chosen: true } : { ...one, chosen: false }
    );
  const models = yield* portion(finalist.folds(), 0.7, 0.9);
  if (!heldOut || !models) return { data: { ...data, candidates: marked({}) }, predictor };

  const baselines: FoldModels[] = [];
  for (const one of linear) {
    const own = yield* portion(one.folds(), 0.9, 0.9);
    if (own) baselines.push(own);
  }
  const { assessment, evidence } = assess(models, heldOut, {
    linear: baselines,
    needed: data.refined && data.layout.delays + 1,
  });
  const { model, linear: plain } = assessment.performance;
  // A filter gives up some one-step accuracy for the free run. EM has no such excuse.
  const oneStep = model.oneStep.map((error, j) =>
    data.refined || !plain || predictor.name !== "edmd" ? error : Math.min(error, plain.oneStep[j])
  );
  const isUnsound = !isSound(createRunner(data, predictor), heldOut, { ...model, oneStep }) ||
    undefined;
  const figures = {
    oneStep: model.oneStep,
    freeRun: { errors: model.freeRun, steps: assessment.steps, diverged: model.diverged },
  };
  return {
    data: { ...data, candidates: marked(figures), assessment: { ...assessment, isUnsound } },
    predictor,
    evidence,
  };
}

/** The first finalist that is sound, or else the first. */
function* fitSoundest(standings: Standings, heldOut?: HeldOut): Work<Fitted> {
  const [winner, ...reserves] = standings.finalists;
  const first = yield* fitFinalist(winner, standings, heldOut);
  for (const reserve of first.data.assessment?.isUnsound ? reserves : []) {
    const fitted = yield* portion(fitFinalist(reserve, standings, heldOut), 1, 1);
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
  const { refine } = request;
  const embeddings = embeddingsFor(data, request);
  const isCompared = refine !== false || searches(data, request);
  const series = isCompared ? seriesOf(data, embeddings.layout) : undefined;
  const reason = obstacle(series, request);
  if (refine === true && reason) throw new OptionError(["refine"], reason);
  const mayRefine = refine !== false && !reason;

  const searched = refine === true || !isCompared ? 0 : mayRefine ? 0.25 : 0.75;
  const found = refine === true ? undefined : yield* portion(
    chooseUnrefined(data, embeddings, request, { pool, isRefinedNext: mayRefine }),
    0,
    searched,
  );
  const isClean = found?.candidates.some(({ chosen, score }) => chosen && score < CLEAN);
  const structures = mayRefine && !isClean
    ? structureSpace(series!, isRecording(data) ? request.delays ?? "auto" : 0)
    : undefined;
  const seasonal = structures && found && isRecording(data)
    ? seasonalSettings(series!, request)
    : [];
  const reaches = [...found?.choices ?? [], found?.linear, ...seasonal].map((one) =>
    one?.delays ?? 0
  );
  const heldOut = series && heldOutOf(series, [...reaches, structures?.mostDelays ?? 0]);

  const context = { embeddings, heldOut, pool };
  let standings = found
    ? standingsOf(found, context, mayRefine && isRecording(data))
    : { finalists: [], linear: [], candidates: [] };
  const contested = structures && heldOut ? 0.85 : searched;
  if (structures && heldOut) {
    standings = yield* portion(
      runContest(standings, { ...context, heldOut, request, structures, seasonal }),
      searched,
      contested,
    );
  }
  if (standings.finalists.length === 0) {
    throw new OptionError(["refine"], "the episodes are too short for free runs at these delays");
  }
  return yield* portion(fitSoundest(standings, heldOut), contested, 1);
}
