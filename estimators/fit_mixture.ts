import { spatialOrder } from "../numerics/blocks.ts";
import { kmeans } from "../numerics/kmeans.ts";
import { columnMeans } from "../numerics/matrix.ts";
import { randomStream } from "../numerics/random.ts";
import { type EmProblem, type EmResult, fitLocal, runEm } from "./em.ts";
import type { Mixture } from "./mixture.ts";
import type { Settings } from "./settings.ts";
import { ShareTable } from "./share_table.ts";
import { FAST_TRAINER, type FastPredictor, plainTrainer } from "./trainer.ts";
import { takeTransitions, type Transitions } from "./transitions.ts";

/** Replaces EM's drafts by the predictor's full parameters. */
function finish(problem: EmProblem, { clusters, history }: EmResult): Mixture {
  return {
    history,
    clusters: clusters.map(({ share, weight, region, local }) => {
      const { draft, variance } = local?.draft.parameters === undefined
        ? fitLocal(problem, share, region)
        : local;
      const { center, covariance } = region;
      return { weight, center, covariance, variance, parameters: draft.parameters };
    }),
  };
}

/** Runs EM from each starting partition, and keeps the most likely result. */
export function fitMixture(transitions: Transitions, settings: Settings): Mixture {
  const { clusters, labels, responsibility, seed } = settings, { dimension, outputs } = transitions;
  const order = spatialOrder(transitions.x, dimension), data = takeTransitions(transitions, order);
  const predictor: FastPredictor = settings.predictor;
  // One cluster takes every transition, whatever its parameters, so there is nothing to iterate.
  const iterations = clusters > 1 ? settings.iterations : 0;
  const restarts = clusters > 1 && !labels ? settings.restarts : 1;

  const plain = plainTrainer(predictor, data);
  const trainer = iterations > 0 && responsibility.weigh && predictor[FAST_TRAINER]?.(data) ||
    plain;
  const table = new ShareTable(data, clusters);
  const prior = { mean: columnMeans(data.x, dimension), psi0: settings.psi0 };
  const problem: EmProblem = { ...settings, table, trainer, prior, outputs, iterations };
  try {
    let best: Mixture | undefined;
    for (let restart = 0; restart < restarts; restart++) {
      const random = randomStream(seed, `k-means ${restart}`);
      const start = labels
        ? order.map((i) => labels[i])
        : kmeans(data.x, { dimension, clusters, random });
      const result = runEm(problem, start);
      if (!best || result.history.at(-1)! > best.history.at(-1)!) {
        best = finish({ ...problem, trainer: plain }, result);
      }
    }
    return best!;
  } finally {
    table.release();
    trainer.release?.();
  }
}
