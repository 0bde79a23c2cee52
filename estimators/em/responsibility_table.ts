import { BLOCK, blockCount, writeBlocks, writeBoxes } from "../../numerics/blocks.ts";
import {
  type PolynomialKernels,
  polynomialKernels,
  scoreKernel,
} from "../../numerics/kernels/unrolled/mod.ts";
import { createWorkspace, type Kernels, type Workspace } from "../../numerics/kernels/workspace.ts";
import { identity } from "../../numerics/linear/matrix.ts";
import { smallArray } from "../../numerics/memory/small_array.ts";
import { type MomentPlan, momentPlan } from "../../numerics/moment_plan.ts";
import { monomials } from "../../numerics/monomials.ts";
import { type Gaussian, writeFrame } from "../../numerics/statistics/gaussian.ts";
import {
  LINEAR,
  type LinearResponsibility,
  type Responsibility,
} from "../responsibilities/responsibility.ts";
import type { Transitions } from "../transitions.ts";
import type { Draft, Share } from "./trainer.ts";

/**
 * A responsibility below e⁻²⁵ ≈ 1.4e-11 times the transition's largest counts as 0. Where errors
 * do not lower it, a far transition's error can be huge, and the bound is e⁻³⁰ ≈ 1e-13.
 */
function logNegligible({ weigh }: Responsibility): number {
  return weigh ? -25 : -30;
}

/** A share, and its row of the table. Rows come in pairs: the E-step writes to the other one. */
export interface StoredShare extends Share {
  readonly row: number;
}

/** A cluster as the E-step sees it. */
export interface Claimant {
  readonly share: StoredShare;
  readonly weight: number;
  readonly region: Gaussian;
  /** Absent where the responsibility ignores errors. */
  readonly local?: {
    readonly draft: Draft;
    readonly variance: number;
    readonly meanSquare: number;
  };
}

type Floats =
  | "points"
  | "boxes"
  | "values"
  | "best"
  | "totals"
  | "bounds"
  | "frame"
  | "scratch"
  | "sums";

/**
 * The N × G responsibilities, stored sparsely in the kernels' memory, with the sums over them that
 * EM needs. The transitions must be in block order.
 */
export class ShareTable {
  readonly #data: Transitions;
  readonly #blocks: number;
  readonly #space: Workspace<Floats, "lists" | "plan">;
  readonly #plan: MomentPlan;
  readonly #linear: PolynomialKernels;
  readonly #logScores: Kernels["logScores"];
  readonly #unscaled: Float64Array;
  readonly #noErrors: Float64Array;
  readonly #thresholds: Float64Array;

  constructor(data: Transitions, clusters: number) {
    const d = data.dimension;
    const blocks = blockCount(data.count);
    const even = blocks + blocks % 2;
    this.#data = data;
    this.#blocks = blocks;
    this.#plan = momentPlan(monomials(d, 1), 0);
    this.#unscaled = identity(d);
    this.#noErrors = new Float64Array(even);
    this.#thresholds = new Float64Array(blocks);
    const space = this.#space = createWorkspace({
      points: blocks * BLOCK * d,
      boxes: 2 * d * even,
      best: blocks * BLOCK,
      totals: blocks * BLOCK,
      bounds: even,
      frame: d * (d + 1),
      scratch: (d + 1) * BLOCK,
      sums: 2 * this.#plan.pairs,
      values: 2 * clusters * blocks * BLOCK,
    }, { lists: 2 * clusters * blocks, plan: this.#plan.encoded.length });
    this.#linear = polynomialKernels(space.kernels, monomials(d, 1), 0);
    this.#logScores = scoreKernel(space.kernels, d);
    writeBlocks(data.x, space.points, { width: d, rows: d, row: 0 });
    writeBoxes(space.points, space.boxes, d);
    space.plan.set(this.#plan.encoded);
  }

  release(): void {
    this.#space.release();
  }

  #list(row: number, from: number, to: number): Int32Array {
    return this.#space.lists.subarray(row * this.#blocks + from, row * this.#blocks + to);
  }

  #values(row: number, from: number, to: number): Float64Array {
    const start = row * this.#blocks;
    return this.#space.values.subarray((start + from) * BLOCK, (start + to) * BLOCK);
  }

  /** Hard responsibilities. A label that no transition has gets no share. */
  fromLabels(labels: Int32Array): StoredShare[] {
    const { lists, values } = this.#space;
    const rows = new Map<number, { row: number; length: number; mass: number }>();
    for (const label of [...new Set(labels)].sort((a, b) => a - b)) {
      rows.set(label, { row: 2 * rows.size, length: 0, mass: 0 });
    }
    for (let i = 0; i < labels.length; i++) {
      const share = rows.get(labels[i])!;
      const block = Math.floor(i / BLOCK);
      let at = share.row * this.#blocks + share.length - 1;
      if (share.length === 0 || lists[at] !== block) {
        lists[++at] = block;
        values.fill(0, at * BLOCK, (at + 1) * BLOCK);
        share.length++;
      }
      values[at * BLOCK + i % BLOCK] = 1;
      share.mass++;
    }
    return [...rows.values()].map(({ row, length, mass }) => (
      { row, mass, blocks: this.#list(row, 0, length), weights: this.#values(row, 0, length) }
    ));
  }

  /** Σ r u uᵀ with u = (1, x − origin), as a square matrix. */
  moments({ blocks, weights }: Share, origin: Float64Array): Float64Array {
    const { sums, points, frame, plan, scratch } = this.#space;
    const d = origin.length;
    writeFrame({ center: origin, whitener: this.#unscaled }, frame);
    scratch.fill(1, 0, BLOCK);
    // deno-fmt-ignore
    this.#linear.weightedMoments(
      sums.byteOffset, weights.byteOffset, blocks.byteOffset, blocks.length, points.byteOffset, d,
      0, frame.byteOffset, 0, d + 1, plan.byteOffset, scratch.byteOffset,
    );
    const { gram } = this.#plan;
    const moments = smallArray(gram.length);
    for (let at = 0; at < gram.length; at++) moments[at] = sums[gram[at]];
    return moments;
  }

  /** Σ r ‖e‖². The errors stay in the share's other row, for the next E-step. */
  weightedError({ row, blocks, weights }: StoredShare, draft: Draft): number {
    const errors = this.#values(row ^ 1, 0, blocks.length);
    draft.squaredErrors(blocks, errors);
    return this.#space.kernels.dot(weights.byteOffset, errors.byteOffset, weights.length);
  }

  /**
   * The E-step. Each cluster is scored where it had a share, which bounds every transition's best
   * score from below; then wherever else it could get a share that is not negligible.
   */
  reassign(
    clusters: readonly Claimant[],
    rule: Responsibility,
  ): { shares: StoredShare[]; logLikelihood: number } {
    this.#space.best.fill(-Infinity);
    for (const cluster of clusters) {
      const { row, blocks } = cluster.share;
      this.#list(row ^ 1, 0, blocks.length).set(blocks);
      this.#score(cluster, rule, 0, blocks.length);
    }
    this.#setThresholds(logNegligible(rule));
    const lengths = clusters.map((cluster) => {
      const { row, blocks } = cluster.share;
      const end = this.#listContenders(cluster, rule);
      if (end > blocks.length) {
        cluster.local?.draft.squaredErrors(
          this.#list(row ^ 1, blocks.length, end),
          this.#values(row ^ 1, blocks.length, end),
        );
        this.#score(cluster, rule, blocks.length, end);
      }
      return end;
    });
    return this.#normalize(
      clusters.map(({ share }) => share.row ^ 1),
      lengths,
      logNegligible(rule),
    );
  }

  #linearForm(
    local: Claimant["local"],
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
    { share, weight, region, local }: Claimant,
    rule: Responsibility,
    from: number,
    to: number,
  ): void {
    const { kernels, points, frame, scratch, best, totals } = this.#space;
    const { dimension, outputs } = this.#data;
    const scores = this.#values(share.row ^ 1, from, to);
    const blocks = this.#list(share.row ^ 1, from, to);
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
    const { best } = this.#space;
    for (let block = 0; block < this.#blocks; block++) {
      let lowest = Infinity;
      for (let i = block * BLOCK; i < (block + 1) * BLOCK; i++) {
        if (best[i] < lowest) lowest = best[i];
      }
      this.#thresholds[block] = lowest + cutoff;
    }
  }

  /** Extends the cluster's new list by the blocks that it might enter. Returns the new length. */
  #listContenders(cluster: Claimant, rule: Responsibility): number {
    const { kernels, bounds, boxes, frame, lists } = this.#space;
    const { row, blocks } = cluster.share;
    if (blocks.length === this.#blocks) return blocks.length;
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
    const start = (row ^ 1) * this.#blocks;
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
  ): { shares: StoredShare[]; logLikelihood: number } {
    const { kernels, best, totals, values, lists } = this.#space;
    const { count } = this.#data;
    totals.fill(0);
    const kept = rows.map((row, g) => {
      const start = row * this.#blocks;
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
      for (let i = start, end = Math.min(start + BLOCK, count); i < end; i++) {
        product *= totals[i];
        sum += best[i];
        totals[i] = 1 / totals[i];
      }
      logLikelihood += sum + Math.log(product);
    }
    totals.fill(0, count);
    const shares = rows.map((row, g) => {
      const blocks = this.#list(row, 0, kept[g]);
      const weights = this.#values(row, 0, kept[g]);
      const mass = kernels.rescale(
        weights.byteOffset,
        totals.byteOffset,
        blocks.byteOffset,
        kept[g],
      );
      return { row, blocks, weights, mass };
    });
    return { shares, logLikelihood };
  }
}
