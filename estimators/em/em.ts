// Expectation–maximisation for a cluster-weighted model, after Tomaz et al. (2026), Appendix A.

import type { Gaussian } from "../../numerics/statistics/gaussian.ts";
import { InputError } from "../../support/input_error.ts";
import type { Work } from "../../support/work.ts";
import type { EmTrainer } from "../predictors/em_trainer.ts";
import type { Responsibility } from "../responsibilities/responsibility.ts";
import type { Component, EStep } from "./e_step.ts";
import { type RegionPrior, updateRegion } from "./region.ts";
import type { ResponsibilityTable, StoredResponsibilities } from "./responsibility_table.ts";

export interface EmProblem {
  readonly table: ResponsibilityTable;
  readonly eStep: EStep;
  readonly trainer: EmTrainer;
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
  readonly clusters: readonly Component[];
  /** The log-likelihood after each M-step. The last belongs to `clusters`. */
  readonly history: number[];
}

interface Assignment {
  readonly responsibilities: StoredResponsibilities;
  readonly previous?: Gaussian;
}

const ALPHA0 = 0.5;

export function* runEm(problem: EmProblem, labels: Int32Array): Work<EmResult> {
  const { table, eStep, responsibility, iterations, tolerance } = problem;
  let clusters = maximize(
    problem,
    table.fromLabels(labels).map((responsibilities) => ({ responsibilities })),
  );
  const history: number[] = [];
  for (let iteration = 0;; iteration++) {
    const { assigned, logLikelihood } = eStep.run(clusters, responsibility);
    if (!Number.isFinite(logLikelihood)) {
      throw new Error(`responsibility "${responsibility.name}" gave a transition no finite score`);
    }
    const converged = Math.abs(logLikelihood - history[iteration - 1]) < tolerance;
    history.push(logLikelihood);
    if (converged || iteration === iterations) return { clusters, history };
    yield iteration / iterations;
    const assignments = assigned.map((responsibilities, g) => ({
      responsibilities,
      previous: clusters[g].region,
    }));
    clusters = maximize(problem, prune(assignments, problem.leastMass));
  }
}

/**
 * Drops the clusters that hold less than one transition, and the lightest if it is below
 * `leastMass`: the next lightest may gain enough from that. The heaviest always stays.
 */
function prune(assignments: Assignment[], leastMass: number): Assignment[] {
  const masses = assignments.map(({ responsibilities }) => responsibilities.mass);
  const heaviest = masses.indexOf(Math.max(...masses));
  const lightest = masses.indexOf(Math.min(...masses));
  return assignments.filter((_, g) =>
    g === heaviest || masses[g] >= (g === lightest ? leastMass : 1)
  );
}

function maximize(problem: EmProblem, assignments: Assignment[]): Component[] {
  const { table, trainer, prior, responsibility } = problem;
  // π ∝ R + α₀ − 1
  const counts = assignments.map(({ responsibilities }) =>
    Math.max(responsibilities.mass + ALPHA0 - 1, 1e-10)
  );
  const total = counts.reduce((sum, count) => sum + count);
  return assignments.map(({ responsibilities, previous }, g) => {
    const moments = (previous && trainer.moments?.(responsibilities, previous)) ??
      table.moments(responsibilities, previous?.center ?? prior.mean);
    const region = updateRegion(moments, prior, previous);
    const local = responsibility.weigh && fitLocal(problem, responsibilities, region);
    return { responsibilities, weight: counts[g] / total, region, local };
  });
}

/** The cluster's local model, and σ² = Σ r ‖e‖² / (d R). */
export function fitLocal(
  { table, trainer, outputs, varianceFloor }: EmProblem,
  responsibilities: StoredResponsibilities,
  region: Gaussian,
): NonNullable<Component["local"]> {
  const fit = trainer.refit(responsibilities, region);
  const variance = table.weightedError(responsibilities, fit) / (outputs * responsibilities.mass);
  if (!Number.isFinite(variance)) {
    throw new InputError("a cluster's errors are too large to square. Rescale the data");
  }
  return { fit, meanSquare: variance, variance: Math.max(variance, varianceFloor) };
}
