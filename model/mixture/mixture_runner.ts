import { turnsFrom } from "../../numerics/angles.ts";
import { pushState, rowWidth, stateWidth } from "../layout.ts";
import type { ModelData } from "../model_data.ts";
import type { FittedPredictor } from "../operators/fitted_predictor.ts";
import type { Runner, Signals } from "../runner.ts";
import { Stepper } from "./stepper.ts";

/** Runs a mixture as EM fitted it. Its state is the last rows, as they were given. */
export class MixtureRunner implements Runner {
  readonly state: Float64Array;
  readonly #data: ModelData;
  readonly stepper: Stepper;
  readonly #row: Float64Array;

  constructor(data: ModelData, predictor: FittedPredictor) {
    this.#data = data;
    this.stepper = new Stepper(data, predictor);
    this.#row = new Float64Array(rowWidth(data.layout));
    this.state = this.#row.subarray(0, stateWidth(data.layout));
  }

  /** A missing value is taken to be the last one that was measured. */
  start({ states }: Signals, from: number, now: number): void {
    const { layout } = this.#data;
    const d = layout.states.length;
    for (let lag = 0; lag <= layout.delays; lag++) {
      for (let j = 0; j < d; j++) {
        let row = now - lag;
        while (row > from && Number.isNaN(states[row * d + j])) row--;
        this.#row[lag * d + j] = states[row * d + j];
      }
    }
    this.#unwrap();
  }

  #unwrap(): void {
    const { layout } = this.#data;
    const row = this.#row;
    const d = layout.states.length;
    for (const { index, period } of layout.angles) {
      for (let j = index + d; j < stateWidth(layout); j += d) {
        row[j] -= turnsFrom(row[j - d], row[j], period);
      }
    }
  }

  step(inputs: Float64Array, now: number, out: Float64Array): void {
    const { layout } = this.#data;
    const row = this.#row;
    const width = layout.inputs.length;
    let instant = now + Number(layout.feedthrough);
    for (let at = stateWidth(layout); at < row.length; at += width, instant--) {
      for (let j = 0; j < width; j++) row[at + j] = inputs[instant * width + j];
    }
    this.stepper.step(row, out);
    pushState(layout, row, out);
  }

  follow(signals: Signals, now: number, out: Float64Array): void {
    this.step(signals.inputs, now, out);
    for (let j = 0; j < out.length; j++) {
      const measured = signals.states[(now + 1) * out.length + j];
      if (!Number.isNaN(measured)) this.#row[j] = measured;
    }
    this.#unwrap();
  }

  coordinates(): Float64Array {
    this.stepper.scale(this.#row);
    return this.stepper.scaled;
  }

  isOutside(): boolean {
    const { low, high, leverage } = this.#data.extent;
    const { scaled, gate } = this.stepper;
    for (let j = 0; j < scaled.length; j++) {
      if (!(scaled[j] >= low[j] && scaled[j] <= high[j])) return true;
    }
    const g = gate.nearest(scaled);
    return !(gate.operatorSet.scaledLeverage(g, scaled) <= leverage[g]);
  }

  nearest(): number {
    return this.stepper.gate.nearest(this.stepper.scaled);
  }

  spread(kind: "error" | "interval"): number[] {
    return this.stepper.spread(this.#data.calibration[kind]);
  }
}
