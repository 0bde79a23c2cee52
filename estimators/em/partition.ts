import { columnMeans } from "../../numerics/linear/matrix.ts";
import { discard } from "../../numerics/memory/scratch.ts";
import { kmeans } from "../../numerics/statistics/kmeans.ts";
import { randomStream } from "../../numerics/statistics/random.ts";
import { portion, type Work } from "../../support/work.ts";
import type { Settings } from "../settings.ts";
import type { Transitions } from "../transitions.ts";
import { type EmProblem, type EmResult, fitLocal, runEm } from "./em.ts";
import { ShareTable } from "./responsibility_table.ts";
import { FAST_TRAINER, type FastPredictor, plainTrainer, type Share } from "./trainer.ts";

/** A cluster as EM left it, without its operator. */
export interface Part {
  readonly weight: number;
  readonly center: Float64Array;
  readonly covariance: Float64Array;
  readonly share: Share;
  /** σ² before its floor, if EM measured errors. */
  readonly meanSquare?: number;
}

export interface Partition {
  readonly parts: readonly Part[];
  readonly history: readonly number[];
}

/** The table is reused by the next restart, so the shares are copied out. */
function detach(
  problem: EmProblem,
  { clusters, history }: EmResult,
  needsErrors: boolean,
): Partition {
  const parts = clusters.map(({ weight, region, share, local }) => ({
    weight,
    center: region.center.slice(),
    covariance: region.covariance.slice(),
    share: { mass: share.mass, blocks: share.blocks.slice(), weights: share.weights.slice() },
    meanSquare: (local ?? (needsErrors ? fitLocal(problem, share, region) : undefined))?.meanSquare,
  }));
  return { parts, history };
}

export function featureCount(
  { predictor }: Pick<Settings, "predictor">,
  dimension: number,
): number {
  return predictor.featureCount?.(dimension) ?? dimension + 1;
}

/** Runs EM from each starting partition, and keeps the most likely. The data is in block order. */
export function* findPartition(data: Transitions, settings: Settings): Work<Partition> {
  const { labels, responsibility, seed } = settings;
  const { dimension, outputs } = data;
  const predictor: FastPredictor = settings.predictor;
  const leastMass = Math.max(1, settings.pointsPerFeature * featureCount(settings, dimension));
  const clusters = labels
    ? settings.clusters
    : Math.max(1, Math.min(settings.clusters, Math.floor(data.count / leastMass)));
  // One cluster takes every transition, whatever its parameters, so there is nothing to iterate.
  const iterations = clusters > 1 ? settings.iterations : 0;
  const restarts = clusters > 1 && !labels ? settings.restarts : 1;

  const trainer = responsibility.weigh && predictor[FAST_TRAINER]?.(data) ||
    plainTrainer(predictor, data);
  const table = new ShareTable(data, clusters);
  const prior = { mean: columnMeans(data.x, dimension), psi0: settings.psi0 };
  const problem: EmProblem = { ...settings, table, trainer, prior, outputs, iterations, leastMass };
  try {
    let best: Partition | undefined;
    for (let restart = 0; restart < restarts; restart++) {
      const random = randomStream(seed, `k-means ${restart}`);
      const start = labels ?? kmeans(data.x, { dimension, clusters, random });
      const result = yield* portion(
        runEm(problem, start),
        restart / restarts,
        (restart + 1) / restarts,
      );
      if (best && result.history.at(-1)! <= best.history.at(-1)!) continue;
      best?.parts.forEach(({ share }) => discard(share.weights));
      // Clusters borrow in proportion to their errors, which a rule such as gmm never measures.
      best = detach(problem, result, settings.gate === "variance" && clusters > 1);
    }
    return best!;
  } finally {
    table.release();
    trainer.release?.();
  }
}
