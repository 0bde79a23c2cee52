import type { Gate } from "./gate.ts";
import type { OperatorSet } from "./operator_set.ts";

/**
 * An operator with this many times the least variance is not asked. Its weight would be 1e-8, and
 * its error 100 times the expected one, so it would move the prediction by 1e-6 of that.
 */
export const NEGLIGIBLE_RATIO = 1e4;

/**
 * Blends all operators with weights 1/v², so one that must extrapolate has next to no say.
 * Independent errors would call for 1/v; neighbours' errors are biases, which average out less.
 */
export class VarianceGate implements Gate {
  leader = 0;
  readonly #variances: Float64Array;
  readonly #prediction: Float64Array;
  /** Σ w ‖ŷ_g − ŷ‖² / (d Σ w). In an array, where the engine need not box it. */
  readonly #disagreement = new Float64Array(1);

  constructor(readonly operatorSet: OperatorSet, outputs: number) {
    this.#variances = new Float64Array(operatorSet.operators.length);
    this.#prediction = new Float64Array(outputs);
  }

  step(x: Float64Array, out: Float64Array): void {
    const variances = this.#variances;
    const prediction = this.#prediction;
    // Where every variance overflows, the last operator stands, which is the global one.
    let leader = variances.length - 1;
    let least = Infinity;
    for (let g = 0; g < variances.length; g++) {
      if ((variances[g] = this.operatorSet.expectedVariance(g, x)) < least) {
        least = variances[leader = g];
      }
    }
    this.operatorSet.predict(leader, x, out);
    let total = 1;
    let scatter = 0;
    for (let g = 0; g < variances.length; g++) {
      if (g === leader || !(variances[g] < NEGLIGIBLE_RATIO * least)) continue;
      const weight = (least / variances[g]) * (least / variances[g]);
      total += weight;
      this.operatorSet.predict(g, x, prediction);
      for (let j = 0; j < out.length; j++) {
        const gap = prediction[j] - out[j];
        out[j] += gap * weight / total;
        scatter += weight * gap * (prediction[j] - out[j]);
      }
    }
    this.leader = leader;
    this.#disagreement[0] = scatter / (total * out.length);
  }

  nearest(x: Float64Array): number {
    return this.operatorSet.nearest(x);
  }

  /** The leader's variance, plus how much the operators disagree. */
  variance(): number {
    return this.#variances[this.leader] +
      this.#disagreement[0];
  }
}
