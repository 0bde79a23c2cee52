import { turnsFrom } from "../../numerics/angles.ts";
import { distanceFrom, fadeWeight, type Range, rangeBetween } from "../fade.ts";
import { type Layout, stateWidth } from "../layout.ts";
import type { Fallback, ModelData } from "../model_data.ts";
import type { FittedPredictor } from "../operators/fitted_predictor.ts";
import type { Scaling } from "../scaling.ts";
import { createGate } from "./create_gate.ts";
import type { Gate } from "./gate.ts";

/** One step of a model in the user's units. It allocates nothing. */
export class Stepper {
  readonly gate: Gate;
  /** The last row, as the operators saw it. */
  readonly scaled: Float64Array;
  readonly #layout: Layout;
  readonly #scaling: Scaling;
  readonly #turns: Float64Array;
  readonly #beyond?: { range: Range; fallback: Fallback };

  constructor(
    { layout, scaling, mixture, extent, fallback }:
      & Pick<ModelData, "layout" | "scaling" | "mixture">
      & Partial<ModelData>,
    predictor: FittedPredictor,
  ) {
    this.gate = createGate(mixture, predictor, layout.states.length);
    this.scaled = new Float64Array(scaling.scale.length);
    if (fallback && extent) this.#beyond = { range: rangeBetween(extent), fallback };
    this.#layout = layout;
    this.#scaling = scaling;
    this.#turns = new Float64Array(layout.states.length);
  }

  /** Sets `scaled`. Angles must be continuous along the row. */
  scale(row: Float64Array): void {
    const { scaled } = this;
    const { offset, scale } = this.#scaling;
    const { angles } = this.#layout;
    const turns = this.#turns;
    for (let j = 0; j < row.length; j++) scaled[j] = (row[j] - offset[j]) / scale[j];
    for (let k = 0; k < angles.length; k++) {
      const { index, center, period } = angles[k];
      turns[index] = turnsFrom(center, row[index], period);
      for (let j = index; j < stateWidth(this.#layout); j += turns.length) {
        scaled[j] -= turns[index] / scale[j];
      }
    }
  }

  #fade(scaled: Float64Array, out: Float64Array): void {
    const { range, fallback } = this.#beyond!;
    const weight = fadeWeight(distanceFrom(range, scaled));
    for (let j = 0; weight < 1 && j < out.length; j++) {
      const at = j * (scaled.length + 1);
      const linear = scaled.reduce(
        (sum, value, k) => sum + fallback[at + 1 + k] * value,
        fallback[at],
      );
      out[j] = weight > 0 ? weight * out[j] + (1 - weight) * linear : linear;
    }
  }

  /** Writes the next state, whose angles continue the row's. */
  step(row: Float64Array, out: Float64Array): void {
    const { offset, scale } = this.#scaling;
    const turns = this.#turns;
    this.scale(row);
    this.gate.step(this.scaled, out);
    if (this.#beyond) this.#fade(this.scaled, out);
    for (let j = 0; j < out.length; j++) out[j] = offset[j] + scale[j] * out[j] + turns[j];
  }

  /**
   * The last step again from a nearby scaled row, by its leading operator alone. It is scaled too.
   */
  stepNear(scaled: Float64Array, out: Float64Array): void {
    this.gate.operatorSet.predict(this.gate.leader, scaled, out);
    if (this.#beyond) this.#fade(scaled, out);
  }

  /** The last step's √v times a factor for each state, in the user's units. */
  spread(factors: Float64Array): number[] {
    const deviation = Math.sqrt(this.gate.variance(this.scaled));
    return Array.from(factors, (factor, j) => factor * deviation * this.#scaling.scale[j]);
  }
}
