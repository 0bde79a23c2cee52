import { fitOnce } from "../estimators/em/single_fit.ts";
import { degreesOf, edmd } from "../estimators/predictors/edmd.ts";
import { type DegreeOption, search } from "../estimators/selection/search.ts";
import {
  type FitOptions,
  type Request,
  resolveOptions,
  startingPartition,
} from "../estimators/settings.ts";
import { toTrainingSet, type TransitionData } from "../estimators/transitions.ts";
import { createModel, type Model, type ModelSource } from "../model/model.ts";
import type { ModelData } from "../model/model_data.ts";
import { scopedWork } from "../numerics/memory/scratch.ts";
import { OptionError } from "../support/validate.ts";
import { complete, portion, type Work } from "../support/work.ts";
import { type Embeddings, embeddingsOf } from "../trajectories/embeddings.ts";
import { checkRecording, type Recording } from "../trajectories/recording.ts";

const AUTO_CLUSTERS = [1, 2, 4, 8, 16];

/** How much of an asynchronous fit is done between its pauses. */
const PAUSE_EVERY = 0.005;

function isRecording(data: TransitionData | Recording): data is Recording {
  return typeof data === "object" && data !== null && "episodes" in data;
}

function embeddings(data: TransitionData | Recording, request: Request): Embeddings {
  if (isRecording(data)) {
    if (request.labels) {
      throw new OptionError(
        ["labels"],
        "expected transitions { x, y } to label, found a recording",
      );
    }
    return embeddingsOf(checkRecording(data), request);
  }
  if (request.feedthrough || (typeof request.delays === "number" && request.delays > 0)) {
    throw new OptionError(
      [request.feedthrough ? "feedthrough" : "delays"],
      "expected a recording with episodes, found transitions { x, y }",
    );
  }
  const set = toTrainingSet(data);
  return { delays: [0], count: set.follows.length, shared: () => set, full: () => set };
}

const fitting = scopedWork(
  function* (data: TransitionData | Recording, request: Request): Work<ModelSource> {
    const { delays, count, shared, full } = embeddings(data, request);
    const { clusters, labels } = startingPartition(request, count);
    const degrees: readonly DegreeOption[] = degreesOf(request.predictor);
    // Measurements come with no truth to check against, so their fit is always compared with a linear
    // one.
    const baselines = isRecording(data) && degrees[0].degree !== 1
      ? degreesOf(edmd({ degree: 1 }))
      : [];
    const space = {
      delays,
      degrees,
      baselines,
      clusters: clusters === "auto" ? AUTO_CLUSTERS : [clusters],
      setWith: shared,
    };
    const searches = isRecording(data) || degrees.length > 1 || clusters === "auto";
    const split = searches ? 0.8 : 0;

    const settings = { ...request, labels, clusters: space.clusters[0] };
    const { choice, candidates } = searches
      ? yield* portion(search(space, settings), 0, split)
      : { choice: { ...degrees[0], delays: 0, clusters: settings.clusters }, candidates: [] };
    const fitted = yield* portion(
      fitOnce(full(choice.delays), { ...settings, ...choice }),
      split,
      1,
    );
    yield 1;
    return { data: { ...fitted, candidates }, predictor: choice.predictor };
  },
);

/** The fit, reporting its progress and heeding its signal at each step. */
function* watched(data: TransitionData | Recording, options: FitOptions): Work<ModelSource> {
  const request = resolveOptions(options);
  const work = fitting(data, request);
  for (;;) {
    request.signal?.throwIfAborted();
    const step = work.next();
    if (step.done) return step.value;
    request.onProgress?.(step.value);
    yield step.value;
  }
}

export function fitModelData(data: TransitionData | Recording, options: FitOptions): ModelData {
  return complete(watched(data, options)).data;
}

/**
 * Fits a mixture of local models to transitions, or to a recording. What the options leave open is
 * chosen on held-out data. The data is not changed.
 *
 * @example
 * ```ts
 * import { edmd, fit, pendulum, sample } from "@koopman/cw-edmd";
 * import assert from "node:assert";
 *
 * const { train } = sample(pendulum, { sampler: "uniform", n: 2000, dt: 0.05 });
 * const model = fit(train, { predictor: edmd({ degree: 4 }), clusters: 8 });
 * const [theta] = model.predict([0.3, 0]);
 * assert(Math.abs(theta - 0.29963) < 1e-5);
 * ```
 */
export function fit(data: TransitionData | Recording, options: FitOptions = {}): Model {
  const { data: fitted, predictor } = complete(watched(data, options));
  return createModel(fitted, predictor);
}

/**
 * {@link fit} with pauses, in which timers and events run. So a page stays alive, and a signal such
 * as `AbortSignal.timeout` can fire. The data must not change until it ends.
 *
 * @example
 * ```ts
 * import { duffing, fitAsync, sample } from "@koopman/cw-edmd";
 * import assert from "node:assert";
 *
 * const { train } = sample(duffing, { sampler: "uniform", n: 4000, dt: 0.05 });
 * await assert.rejects(fitAsync(train, { signal: AbortSignal.timeout(10) }), { name: "TimeoutError" });
 * ```
 */
export async function fitAsync(
  data: TransitionData | Recording,
  options: FitOptions = {},
): Promise<Model> {
  const work = watched(data, options);
  let paused = -Infinity;
  for (let step = work.next();; step = work.next()) {
    if (step.done) return createModel(step.value.data, step.value.predictor);
    if (step.value - paused < PAUSE_EVERY) continue;
    paused = step.value;
    await new Promise((resolve) => setTimeout(resolve));
  }
}
