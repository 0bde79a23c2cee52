import type { Gate } from "./gate.ts";
import type { Panel } from "./operator_set.ts";

/** The paper's gate: the one cluster with the highest π N(x; c, Σ) predicts. */
export class GeometricGate implements Gate {
  #nearest = 0;

  constructor(readonly panel: Panel) {}

  step(x: Float64Array, out: Float64Array): void {
    this.#nearest = this.panel.nearest(x);
    this.panel.predict(this.#nearest, x, out);
  }

  variance(x: Float64Array): number {
    return this.panel.expectedVariance(this.#nearest, x);
  }

  nearest(): number {
    return this.#nearest;
  }
}
