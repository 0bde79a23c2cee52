// Expectation–maximisation for a cluster-weighted model, after Tomaz et al. (2026), Appendix A.

import type { Gaussian } from "../../numerics/statistics/gaussian.ts";
import { InputError } from "../../support/input_error.ts";
import type { Work } from "../../support/work.ts";
import type { Responsibility } from "../responsibilities/responsibility.ts";
import { type RegionPrior, updateRegion } from "./region.ts";
import type { Claimant, ShareTable, StoredShare } from "./responsibility_table.ts";
import type { Trainer } from "./trainer.ts";

export interface EmProblem {
  readonly table: ShareTable;
  readonly trainer: Trainer;
  readonly responsibility: Responsibility;
  readonly prior: RegionPrior;
  readonly outputs: number;
  readonly varianceFloor: number;
  /** The mass below which clusters are pruned, one in each iteration. */
  readonly leastMass: number;
  readonly iterations: number;
  readonly tolerance: number;
}

export interface EmResult {
  readonly clusters: readonly Claimant[];
  /** The log-likelihood after each M-step. The last belongs to `clusters`. */
  readonly history: number[];
}

interface Assignment {
  readonly share: StoredShare;
  readonly previous?: Gaussian;
}

const ALPHA0 = 0.5;

export function* runEm(problem: EmProblem, labels: Int32Array): Work<EmResult> {
  const { table, responsibility, iterations, tolerance } = problem;
  let clusters = maximize(problem, table.fromLabels(labels).map((share) => ({ share })));
  const history: number[] = [];
  for (let iteration = 0;; iteration++) {
    const { shares, logLikelihood } = table.reassign(clusters, responsibility);
    if (!Number.isFinite(logLikelihood)) {
      throw new Error(`responsibility "${responsibility.name}" gave a transition no finite score`);
    }
    const converged = Math.abs(logLikelihood - history[iteration - 1]) < tolerance;
    history.push(logLikelihood);
    if (converged || iteration === iterations) return { clusters, history };
    yield iteration / iterations;
    const assignments = shares.map((share, g) => ({ share, previous: clusters[g].region }));
    clusters = maximize(problem, prune(assignments, problem.leastMass));
  }
}

/**
 * Drops the clusters that hold less than one transition, and the lightest if it is below
 * `leastMass`: the next lightest may gain enough from that. The heaviest always stays.
 */
function prune(assignments: Assignment[], leastMass: number): Assignment[] {
  const masses = assignments.map(({ share }) => share.mass);
  const heaviest = masses.indexOf(Math.max(...masses));
  const lightest = masses.indexOf(Math.min(...masses));
  return assignments.filter((_, g) =>
    g === heaviest || masses[g] >= (g === lightest ? leastMass : 1)
  );
}

function maximize(problem: EmProblem, assignments: Assignment[]): Claimant[] {
  const { table, trainer, prior, responsibility } = problem;
  // π ∝ R + α₀ − 1
  const counts = assignments.map(({ share }) => Math.max(share.mass + ALPHA0 - 1, 1e-10));
  const total = counts.reduce((sum, count) => sum + count);
  return assignments.map(({ share, previous }, g) => {
    const moments = (previous && trainer.moments?.(share, previous)) ??
      table.moments(share, previous?.center ?? prior.mean);
    const region = updateRegion(moments, prior, previous);
    const local = responsibility.weigh && fitLocal(problem, share, region);
    return { share, weight: counts[g] / total, region, local };
  });
}

/** The cluster's local model, and σ² = Σ r ‖e‖² / (d R). */
export function fitLocal(
  { table, trainer, outputs, varianceFloor }: EmProblem,
  share: StoredShare,
  region: Gaussian,
): NonNullable<Claimant["local"]> {
  const draft = trainer.refit(share, region);
  const variance = table.weightedError(share, draft) / (outputs * share.mass);
  if (!Number.isFinite(variance)) {
    throw new InputError("a cluster's errors are too large to square. Rescale the data");
  }
  return { draft, meanSquare: variance, variance: Math.max(variance, varianceFloor) };
}
