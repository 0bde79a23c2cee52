import type { Gate } from "./gate.ts";
import type { OperatorSet } from "./operator_set.ts";

/** The paper's gate: the one cluster with the highest π N(x; c, Σ) predicts. */
export class GeometricGate implements Gate {
  leader = 0;

  constructor(readonly operatorSet: OperatorSet) {}

  step(x: Float64Array, out: Float64Array): void {
    this.leader = this.operatorSet.nearest(x);
    this.operatorSet.predict(this.leader, x, out);
  }

  variance(x: Float64Array): number {
    return this.operatorSet.expectedVariance(this.leader, x);
  }

  nearest(): number {
    return this.leader;
  }
}
