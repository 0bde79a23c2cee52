// What each family may try, given the user's options and the data.

import type { MixtureSpace, MixtureSpec } from "../../estimators/em/explore.ts";
import { scanSeason, seasonalLags } from "../../estimators/lags.ts";
import { degreesOf, edmd } from "../../estimators/predictors/edmd.ts";
import { cw } from "../../estimators/responsibilities/cw.ts";
import { EFFORT, MIXTURES } from "../../estimators/search/policy.ts";
import { MAX_ORDER, type Request, settingsOf } from "../../estimators/settings.ts";
import type { Brief } from "../../estimators/state_space/search/explorer.ts";
import { type Series, totalLength, without } from "../../estimators/validation/series.ts";
import { heldOutBlocks } from "../../estimators/validation/splits.ts";
import { pow } from "../../numerics/elementary.ts";
import type { Embeddings } from "../../trajectories/embeddings.ts";
import { type FitData, isRecording, isRunning } from "./fit_data.ts";
import { mixtureFamily } from "./mixture_family.ts";

const FEWEST_ROWS = 40;
export const MOST_REFINED_STATES = 32;

/** Whether there is anything to choose, or to compare with. */
export function searches(data: FitData, { predictor, clusters, labels, refine }: Request): boolean {
  return refine !== false || isRecording(data) || degreesOf(predictor).length > 1 ||
    (clusters === "auto" && !labels);
}

/** Why the data or the predictor cannot be refined, if so. */
export function obstacle(
  series: Series,
  { predictor, delays, order }: Request,
): string | undefined {
  if (degreesOf(predictor)[0].degree === undefined && !predictor.dictionary) {
    return `the predictor "${predictor.name}" has no dictionary of functions to train. Build it with dictionaryEdmd, or give it a dictionary member`;
  }
  if (!isRunning(series)) {
    return "free runs need trajectories, and this data has separate transitions or episodes of under 5 rows";
  }
  const rows = totalLength(series.stretches);
  if (rows < FEWEST_ROWS) {
    return `expected at least ${FEWEST_ROWS} rows to train and judge free runs, found ${rows}`;
  }
  const isGiven = typeof order === "number";
  const states = series.columns.states.length *
    (typeof delays === "number" && !isGiven ? delays + 1 : 1);
  if (states > MOST_REFINED_STATES) {
    return `expected at most ${MOST_REFINED_STATES} states with their delays, found ${states}. Use fewer delays, or rank`;
  }
  if (isGiven && order < series.rotating.length) {
    return `expected an order of at least ${series.rotating.length}, for the angles that go all the way round, found ${order}`;
  }
}

export function mixtureSpace(
  data: FitData,
  { layout, delays, count }: Embeddings,
  request: Request,
  start: { clusters: number | "auto"; labels?: Int32Array; isRefinedNext: boolean },
): MixtureSpace {
  const degrees = degreesOf(request.predictor);
  const clusters = start.clusters === "auto" ? MIXTURES.clusters : [start.clusters];
  return {
    family: mixtureFamily,
    settings: settingsOf(request, { labels: start.labels, clusters: clusters[0] }),
    // Measurements come with no truth to check against, so their fit is always compared with a
    // linear one.
    baselines: isRecording(data) && degrees[0].degree !== 1 ? degreesOf(edmd({ degree: 1 })) : [],
    isRefinedNext: start.isRefinedNext,
    isGuarded: start.isRefinedNext && isRecording(data),
    layout,
    delays,
    degrees,
    clusters,
    count,
  };
}

/** A sparse and a dense linear model that reach one season back, if the data has a season. */
export function seasonalSpecs(
  series: Series,
  { layout, degrees, clusters, settings }: MixtureSpace,
  { delays = "auto" }: Request,
): MixtureSpec[] {
  const isOpen = degrees[0].degree === 1 && clusters[0] === 1 && delays === "auto" &&
    layout.states.length <= MIXTURES.mostSeasonalStates;
  const season = isOpen ? scanSeason(without(series, heldOutBlocks(series).at(-1)!)) : undefined;
  if (season === undefined) return [];
  const dense = {
    ...degrees[0],
    layout: { ...layout, delays: season },
    settings: { ...settings, predictor: degrees[0].predictor, clusters: 1 },
    isGuarded: false,
    rows: MIXTURES.rows,
  };
  return [{ ...dense, lags: seasonalLags(season) }, dense].map(({ predictor: _, ...spec }) => spec);
}

export function briefOf(data: FitData, series: Series, request: Request): Brief {
  const { predictor, responsibility, clusters, order, effort, seed } = request;
  const degrees = degreesOf(predictor);
  const given = isRecording(data) ? request.delays : 0;
  const delays = given === "auto" ? undefined : given;
  const width = series.columns.states.length;
  const values = totalLength(series.stretches) * Math.sqrt(width);
  const usual = EFFORT.work * pow(Math.min(values, EFFORT.mostValues) / 1000, EFFORT.growth);
  const { factor, ...counts } = EFFORT.levels[effort];
  return {
    series,
    seed,
    delays,
    order: typeof order === "number"
      ? order
      : delays === undefined
      ? undefined
      : Math.min(MAX_ORDER, width * (delays + 1)),
    degree: degrees.length > 1 ? undefined : degrees[0].degree,
    clusters: clusters === "auto" ? undefined : clusters,
    dictionary: predictor.dictionary,
    responsibility: responsibility.weigh === cw().weigh ? undefined : responsibility,
    ...counts,
    budget: factor * usual,
    depth: Math.sqrt(factor) * usual,
  };
}
