import { degreesOf, edmd } from "../../estimators/predictors/edmd.ts";
import { search, type SearchResult } from "../../estimators/selection/search.ts";
import {
  type Request,
  type Settings,
  settingsOf,
  startingPartition,
} from "../../estimators/settings.ts";
import type { Pool } from "../../support/pool.ts";
import type { Work } from "../../support/work.ts";
import type { Embeddings } from "../../trajectories/embeddings.ts";
import { type FitData, isRecording } from "./fit_data.ts";

const AUTO_CLUSTERS = [1, 2, 4, 8, 16, 32, 64];

/** Whether there is anything to choose, or to compare with. */
export function searches(data: FitData, { predictor, clusters, labels }: Request): boolean {
  return isRecording(data) || degreesOf(predictor).length > 1 || (clusters === "auto" && !labels);
}

/** The best setting for EM alone. */
export function* chooseUnrefined(
  data: FitData,
  embeddings: Embeddings,
  request: Request,
  { pool, isRefinedNext }: { pool: Pool; isRefinedNext: boolean },
): Work<SearchResult & { settings: Settings }> {
  const { clusters, labels } = startingPartition(request, embeddings.count);
  const degrees = degreesOf(request.predictor);
  const space = {
    delays: embeddings.delays,
    degrees,
    // Measurements come with no truth to check against, so their fit is always compared with a
    // linear one.
    baselines: isRecording(data) && degrees[0].degree !== 1 ? degreesOf(edmd({ degree: 1 })) : [],
    clusters: clusters === "auto" ? AUTO_CLUSTERS : [clusters],
    isRefinedNext,
    setWith: embeddings.shared,
  };
  const settings = settingsOf(request, { labels, clusters: space.clusters[0] });
  if (searches(data, request)) return { ...yield* search(space, settings, pool), settings };
  return {
    choices: [{ ...degrees[0], delays: 0, clusters: settings.clusters }],
    candidates: [],
    settings,
  };
}
