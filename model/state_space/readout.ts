import { LayerTerm } from "./layer.ts";
import { hasDirectInputs, type StateSpace } from "./state_space.ts";
import { writeInputs } from "./transition.ts";

/** The map from s to the user's states, with its derivative. It allocates nothing. */
export class Readout {
  /** The outputs of the last `read`. */
  readonly values: Float64Array;
  /** What that read: 1, s and any inputs. */
  readonly regressors: Float64Array;
  readonly term?: LayerTerm;
  readonly #isDirect: boolean;
  readonly #slope: Float64Array;

  constructor(readonly space: StateSpace, readonly inputCount: number) {
    const { size, observation, readout, taps } = space;
    this.#isDirect = hasDirectInputs(space);
    const width = 1 + size + (this.#isDirect ? taps.length : 0);
    this.values = new Float64Array(observation.length / (size + 1));
    this.regressors = new Float64Array(width).fill(1, 0, 1);
    this.term = readout && new LayerTerm(readout, width);
    this.#slope = new Float64Array(this.values.length * width);
  }

  /** The outputs at this row, where the model has this state. */
  read(state: ArrayLike<number>, inputs: Float64Array, row: number): Float64Array {
    const { space, values, regressors } = this;
    const { size, observation } = space;
    for (let i = 0; i < size; i++) regressors[1 + i] = state[i];
    if (this.#isDirect) writeInputs(space, inputs, this.inputCount, row, regressors);
    for (let j = 0; j < values.length; j++) {
      const at = j * (size + 1);
      let sum = 0;
      for (let i = 1; i <= size; i++) sum += observation[at + i] * regressors[i];
      values[j] = observation[at] + sum;
    }
    this.term?.addValue(regressors, values);
    return values;
  }

  /** The derivative of the last outputs by the regressors, a row for each. The array is reused. */
  slope(): Float64Array {
    const { space: { size, observation }, regressors: { length: width } } = this;
    const slope = this.#slope;
    for (let j = 0; j < this.values.length; j++) {
      for (let i = 1; i < width; i++) {
        slope[j * width + i] = i <= size ? observation[j * (size + 1) + i] : 0;
      }
    }
    this.term?.addSlope(slope, 1, width);
    return slope;
  }
}
