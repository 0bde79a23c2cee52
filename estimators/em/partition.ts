import { checkWorkspace } from "../../numerics/kernels/workspace.ts";
import { columnMeans, concatenate } from "../../numerics/linear/matrix.ts";
import { scopedWork } from "../../numerics/memory/scratch.ts";
import { kmeans } from "../../numerics/statistics/kmeans.ts";
import { randomStream } from "../../numerics/statistics/random.ts";
import type { SharedSteps } from "../../support/shared_steps.ts";
import { portion, type Work } from "../../support/work.ts";
import type { Responsibilities } from "../predictors/em_trainer.ts";
import type { Settings } from "../settings.ts";
import type { Transitions } from "../transitions.ts";
import { EStep } from "./e_step.ts";
import { type EmProblem, type EmResult, fitLocal, runEm } from "./em.ts";
import { ResponsibilityTable } from "./responsibility_table.ts";
import { type PlainFit, plainTrainer } from "./trainer.ts";

/** A cluster as EM left it, without its operator. */
export interface FinalComponent {
  readonly weight: number;
  readonly center: Float64Array;
  readonly covariance: Float64Array;
  readonly responsibilities: Responsibilities;
  /** σ² before its floor, if EM measured errors. */
  readonly meanSquare?: number;
  /** The predictor's own fit to these responsibilities, if EM has made it already. */
  readonly parameters?: unknown;
}

export interface Partition {
  readonly components: readonly FinalComponent[];
  readonly history: readonly number[];
}

/** The table is reused by the next restart, so the responsibilities are copied out. */
function detach(
  problem: EmProblem,
  { clusters, history }: EmResult,
  { needsErrors, isPlain }: { needsErrors: boolean; isPlain: boolean },
): Partition {
  const components = clusters.map(({ weight, region, responsibilities, local }) => ({
    weight,
    center: region.center.slice(),
    covariance: region.covariance.slice(),
    responsibilities: {
      mass: responsibilities.mass,
      blocks: responsibilities.blocks.slice(),
      weights: concatenate([responsibilities.weights]),
    },
    meanSquare: (local ?? (needsErrors ? fitLocal(problem, responsibilities, region) : undefined))
      ?.meanSquare,
    parameters: isPlain ? (local?.fit as PlainFit | undefined)?.parameters : undefined,
  }));
  return { components, history };
}

export function featureCount(
  { predictor }: Pick<Settings, "predictor">,
  dimension: number,
): number {
  return predictor.featureCount?.(dimension) ?? dimension + 1;
}

type Sizes = Pick<Transitions, "count" | "dimension">;
type SizeSettings = Pick<Settings, "predictor" | "pointsPerFeature" | "clusters"> & {
  readonly labels?: unknown;
};

/** The least mass of a cluster, and so how many of them EM starts with. */
function startingSizes(
  { count, dimension }: Sizes,
  settings: SizeSettings,
): { leastMass: number; clusters: number } {
  const leastMass = Math.max(1, settings.pointsPerFeature * featureCount(settings, dimension));
  const most = settings.labels ? Infinity : Math.max(1, Math.floor(count / leastMass));
  return { leastMass, clusters: Math.min(settings.clusters, most) };
}

/** Refuses, before any work, a fit whose table of responsibilities cannot be held. */
export function checkRoom(data: Sizes, settings: SizeSettings): void {
  const columns = 2 * startingSizes(data, settings).clusters + data.dimension + 2;
  checkWorkspace(Float64Array.BYTES_PER_ELEMENT * data.count * columns);
}

function* startingLabels(
  data: Transitions,
  start: { clusters: number; seed: number; restart: number },
  shared?: SharedSteps,
): Work<Int32Array> {
  function* compute(): Work<Int32Array> {
    yield 0;
    const random = randomStream(start.seed, `k-means ${start.restart}`);
    return kmeans(data.x, { dimension: data.dimension, clusters: start.clusters, random });
  }
  return yield* shared?.once(start, data, compute) ?? compute();
}

/** Runs EM from each starting partition, and keeps the most likely. The data is in block order. */
const runRestarts = scopedWork(
  function* (data: Transitions, settings: Settings): Work<Partition> {
    const { labels, responsibility, seed } = settings;
    const { dimension, outputs } = data;
    const { predictor } = settings;
    const { leastMass, clusters } = startingSizes(data, settings);
    // One cluster takes every transition, whatever its parameters, so there is nothing to iterate.
    const iterations = clusters > 1 ? settings.iterations : 0;
    const restarts = clusters > 1 && !labels ? settings.restarts : 1;

    // A trainer's preparation pays off only over many refits.
    const refitsOften = responsibility.weigh !== undefined && clusters > 1;
    const ownTrainer = refitsOften ? predictor.emTrainer?.(data) : undefined;
    const trainer = ownTrainer ?? plainTrainer(predictor, data);
    const table = new ResponsibilityTable(data, clusters);
    const prior = { mean: columnMeans(data.x, dimension), psi0: settings.psi0 };
    const problem: EmProblem = {
      ...settings,
      table,
      eStep: new EStep(table, data),
      trainer,
      prior,
      outputs,
      iterations,
      leastMass,
    };
    // Each start frees its own arrays, so memory does not grow with their number.
    const improve = scopedWork(function* (restart: number, best?: Partition): Work<Partition> {
      const start = labels ??
        (yield* startingLabels(data, { clusters, seed, restart }, settings.shared));
      const result = yield* runEm(problem, start);
      if (best && result.history.at(-1)! <= best.history.at(-1)!) return best;
      // Clusters borrow in proportion to their errors, which a rule such as gmm never measures.
      return detach(problem, result, {
        needsErrors: settings.gate === "variance" && clusters > 1,
        isPlain: !ownTrainer,
      });
    });
    try {
      let best: Partition | undefined;
      for (let restart = 0; restart < restarts; restart++) {
        best = yield* portion(improve(restart, best), restart / restarts, (restart + 1) / restarts);
      }
      return best!;
    } finally {
      table.release();
      trainer.release?.();
    }
  },
);

export function findPartition(data: Transitions, settings: Settings): Work<Partition> {
  const { shared, labels, responsibility, gate, iterations, restarts, tolerance, psi0, seed } =
    settings;
  const compute = (): Work<Partition> => runRestarts(data, settings);
  // The variance gate needs each cluster's errors, even if the rule does not.
  const involvesPredictor = responsibility.weigh !== undefined || gate === "variance";
  if (!shared || labels || involvesPredictor) return compute();
  return shared.once(
    { ...startingSizes(data, settings), iterations, restarts, tolerance, psi0, seed },
    data,
    compute,
  );
}
