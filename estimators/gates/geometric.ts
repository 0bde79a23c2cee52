import { type Gaussian, gaussian, squaredMahalanobis } from "../../numerics/gaussian.ts";
import type { FittedPredictor } from "../local_predictor.ts";
import type { Mixture } from "../mixture.ts";
import type { Gate } from "./gate.ts";

/** The paper's gate: the one cluster with the highest π N(x; c, Σ) predicts. */
export class GeometricGate implements Gate {
  leader: number = 0;
  readonly #predictor: FittedPredictor;
  readonly #parameters: unknown[];
  readonly #regions: Gaussian[];
  readonly #peaks: Float64Array;

  constructor({ clusters }: Mixture, predictor: FittedPredictor) {
    this.#predictor = predictor;
    this.#parameters = clusters.map(({ parameters }) => parameters);
    this.#regions = clusters.map(({ center, covariance }) => gaussian(center, covariance));
    this.#peaks = Float64Array.from(
      clusters,
      ({ weight }, g) => Math.log(weight) + this.#regions[g].logPeak,
    );
  }

  step(x: Float64Array, out: Float64Array): void {
    let best = -Infinity, leader = 0;
    for (let g = 0; g < this.#peaks.length; g++) {
      const score = this.#peaks[g] - 0.5 * squaredMahalanobis(this.#regions[g], x);
      if (score > best) {
        best = score;
        leader = g;
      }
    }
    this.leader = leader;
    this.#predictor.predict(this.#parameters[leader], x, out);
  }
}
