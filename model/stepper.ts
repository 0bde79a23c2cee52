import { turnsFrom } from "../numerics/angles.ts";
import { createGate } from "./gates/create_gate.ts";
import type { Gate } from "./gates/gate.ts";
import { type Layout, stateWidth } from "./layout.ts";
import type { ModelData } from "./model_data.ts";
import type { FittedPredictor } from "./operators/fitted_predictor.ts";
import type { Scaling } from "./scaling.ts";

/** One step of a model in the user's units. It allocates nothing. */
export class Stepper {
  readonly gate: Gate;
  /** The last row, as the operators saw it. */
  readonly scaled: Float64Array;
  readonly #layout: Layout;
  readonly #scaling: Scaling;
  readonly #turns: Float64Array;

  constructor(
    { layout, scaling, mixture }: Pick<ModelData, "layout" | "scaling" | "mixture">,
    predictor: FittedPredictor,
  ) {
    this.gate = createGate(mixture, predictor, layout.states.length);
    this.scaled = new Float64Array(scaling.scale.length);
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

  /** Writes the next state, whose angles continue the row's. */
  step(row: Float64Array, out: Float64Array): void {
    const { offset, scale } = this.#scaling;
    const turns = this.#turns;
    this.scale(row);
    this.gate.step(this.scaled, out);
    for (let j = 0; j < out.length; j++) out[j] = offset[j] + scale[j] * out[j] + turns[j];
  }

  /** The last step's √v times a factor for each state, in the user's units. */
  spread(factors: Float64Array): number[] {
    const deviation = Math.sqrt(this.gate.variance(this.scaled));
    return Array.from(factors, (factor, j) => factor * deviation * this.#scaling.scale[j]);
  }
}
