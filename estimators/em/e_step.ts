import { BLOCK } from "../../numerics/blocks.ts";
import { scoreKernel } from "../../numerics/kernels/unrolled/mod.ts";
import type { Kernels } from "../../numerics/kernels/workspace.ts";
import { type Gaussian, writeFrame } from "../../numerics/statistics/gaussian.ts";
import type { LocalFit } from "../predictors/em_trainer.ts";
import {
  LINEAR,
  type LinearResponsibility,
  type Responsibility,
} from "../responsibilities/responsibility.ts";
import type { Transitions } from "../transitions.ts";
import type { ResponsibilityTable, StoredResponsibilities } from "./responsibility_table.ts";

/**
 * A responsibility below e⁻²⁵ ≈ 1.4e-11 times the transition's largest counts as 0. Where errors
 * do not lower it, a far transition's error can be huge, and the bound is e⁻³⁰ ≈ 1e-13.
 */
function logNegligible({ weigh }: Responsibility): number {
  return weigh ? -25 : -30;
}

/** A cluster as the E-step sees it. */
export interface Component {
  readonly responsibilities: StoredResponsibilities;
  readonly weight: number;
  readonly region: Gaussian;
  /** Absent where the responsibility ignores errors. */
  readonly local?: {
    readonly fit: LocalFit;
    readonly variance: number;
    readonly meanSquare: number;
  };
}

/** r ∝ π N(x; c, Σ) · what the rule makes of the errors, computed only where it can matter. */
export class EStep {
  readonly #table: ResponsibilityTable;
  readonly #data: Transitions;
  readonly #logScores: Kernels["logScores"];
  readonly #noErrors: Float64Array;
  readonly #thresholds: Float64Array;

  constructor(table: ResponsibilityTable, data: Transitions) {
    this.#table = table;
    this.#data = data;
    this.#logScores = scoreKernel(table.space.kernels, data.dimension);
    this.#noErrors = new Float64Array(table.space.bounds.length);
    this.#thresholds = new Float64Array(table.blockCount);
  }

  /**
   * Each cluster is scored where it had responsibilities, which bounds every transition's best
   * score from below; then wherever else it could get one that is not negligible.
   */
  run(
    clusters: readonly Component[],
    rule: Responsibility,
  ): { assigned: StoredResponsibilities[]; logLikelihood: number } {
    this.#table.space.best.fill(-Infinity);
    for (const cluster of clusters) {
      const { row, blocks } = cluster.responsibilities;
      this.#table.list(row ^ 1, 0, blocks.length).set(blocks);
      this.#score(cluster, rule, 0, blocks.length);
    }
    this.#setThresholds(logNegligible(rule));
    const lengths = clusters.map((cluster) => {
      const { row, blocks } = cluster.responsibilities;
      const end = this.#listReachable(cluster, rule);
      if (end > blocks.length) {
        cluster.local?.fit.squaredErrors(
          this.#table.list(row ^ 1, blocks.length, end),
          this.#table.values(row ^ 1, blocks.length, end),
        );
        this.#score(cluster, rule, blocks.length, end);
      }
      return end;
    });
    return this.#normalize(
      clusters.map(({ responsibilities }) => responsibilities.row ^ 1),
      lengths,
      logNegligible(rule),
    );
  }

  #linearForm(
    local: Component["local"],
    { weigh }: Responsibility,
  ): { offset: number; slope: number } | undefined {
    return local &&
      (weigh as LinearResponsibility)[LINEAR]?.({
        variance: local.variance,
        outputs: this.#data.outputs,
      });
  }

  /** Turns the errors in a stretch of the cluster's other row into scores. */
  #score(
    { responsibilities, weight, region, local }: Component,
    rule: Responsibility,
    from: number,
    to: number,
  ): void {
    const { kernels, points, frame, scratch, best, totals } = this.#table.space;
    const { dimension, outputs } = this.#data;
    const scores = this.#table.values(responsibilities.row ^ 1, from, to);
    const blocks = this.#table.list(responsibilities.row ^ 1, from, to);
    const linear = this.#linearForm(local, rule);
    // Any other rule comes after the kernel, whose maxima then go to an array that is free for now.
    const squaredErrors = local && !linear ? scores.slice() : undefined;
    if (!linear) scores.fill(0);
    writeFrame(region, frame);
    // deno-fmt-ignore
    this.#logScores(
      scores.byteOffset, (squaredErrors ? totals : best).byteOffset,
      Math.log(weight) + region.logPeak + (linear?.offset ?? 0), linear?.slope ?? 0,
      blocks.byteOffset, blocks.length, points.byteOffset, dimension, frame.byteOffset,
      scratch.byteOffset,
    );
    if (!squaredErrors) return;
    rule.weigh!(scores, { squaredErrors, variance: local!.variance, outputs });
    if (scores.some(Number.isNaN)) throw new Error(`responsibility "${rule.name}" gave NaN`);
    kernels.raiseBest(best.byteOffset, scores.byteOffset, blocks.byteOffset, blocks.length);
  }

  /** For each block, the score below which a cluster is negligible for all its transitions. */
  #setThresholds(cutoff: number): void {
    const { best } = this.#table.space;
    for (let block = 0; block < this.#table.blockCount; block++) {
      let lowest = Infinity;
      for (let i = block * BLOCK; i < (block + 1) * BLOCK; i++) {
        if (best[i] < lowest) lowest = best[i];
      }
      this.#thresholds[block] = lowest + cutoff;
    }
  }

  /** Extends the cluster's new list by the blocks that it might enter. Returns the new length. */
  #listReachable(cluster: Component, rule: Responsibility): number {
    const { kernels, bounds, boxes, frame, lists } = this.#table.space;
    const { row, blocks } = cluster.responsibilities;
    if (blocks.length === this.#table.blockCount) return blocks.length;
    const { weight, region, local } = cluster;
    const linear = this.#linearForm(local, rule);
    writeFrame(region, frame);
    // deno-fmt-ignore
    kernels.logGaussianBound(
      bounds.byteOffset, Math.log(weight) + region.logPeak + (linear?.offset ?? 0),
      boxes.byteOffset, bounds.length, this.#data.dimension, frame.byteOffset,
    );
    if (local && !linear) {
      rule.weigh!(bounds, {
        squaredErrors: this.#noErrors,
        variance: local.variance,
        outputs: this.#data.outputs,
      });
    }
    for (let b = 0; b < blocks.length; b++) bounds[blocks[b]] = NaN;
    const start = (row ^ 1) * this.#table.blockCount;
    const thresholds = this.#thresholds;
    let end = blocks.length;
    for (let block = 0; block < thresholds.length; block++) {
      if (bounds[block] >= thresholds[block]) lists[start + end++] = block;
    }
    return end;
  }

  #normalize(
    rows: number[],
    lengths: number[],
    cutoff: number,
  ): { assigned: StoredResponsibilities[]; logLikelihood: number } {
    const { kernels, best, totals, values, lists } = this.#table.space;
    const { count } = this.#data;
    totals.fill(0);
    const kept = rows.map((row, g) => {
      const start = row * this.#table.blockCount;
      // deno-fmt-ignore
      return kernels.exponentiate(
        totals.byteOffset, best.byteOffset, values.byteOffset + 8 * BLOCK * start,
        lists.byteOffset + 4 * start, lengths[g], cutoff,
      );
    });
    // Totals lie between 1 and G, so a block's can be multiplied and share one logarithm.
    let logLikelihood = 0;
    for (let start = 0; start < count; start += BLOCK) {
      let product = 1;
      let sum = 0;
      const end = Math.min(start + BLOCK, count);
      for (let i = start; i < end; i++) {
        product *= totals[i];
        sum += best[i];
        totals[i] = 1 / totals[i];
      }
      logLikelihood += sum + Math.log(product);
    }
    totals.fill(0, count);
    const assigned = rows.map((row, g) => {
      const blocks = this.#table.list(row, 0, kept[g]);
      const weights = this.#table.values(row, 0, kept[g]);
      const mass = kernels.rescale(
        weights.byteOffset,
        totals.byteOffset,
        blocks.byteOffset,
        kept[g],
      );
      return { row, blocks, weights, mass };
    });
    return { assigned, logLikelihood };
  }
}
