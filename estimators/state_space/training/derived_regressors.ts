// The regressors that are functions of the others: each rotor's sine and cosine, and a
// dictionary's.

import type { Dictionary } from "../../../model/operators/dictionary.ts";
import { cos, sin } from "../../../numerics/elementary.ts";
import { columnsOf, hasDictionary, savedColumns, shapeOf } from "../network.ts";
import type { Lanes } from "./lanes.ts";
import { LANES } from "./windows.ts";

/** A dictionary gives no derivatives, so they are taken by differences. */
const DIFFERENCE = 1e-6;

export class DerivedRegressors {
  readonly #columns: ReturnType<typeof columnsOf>;
  readonly #arguments: readonly number[];
  readonly #width: number;
  readonly #point: Float64Array;
  readonly #lifted: Float64Array;
  readonly #moved: Float64Array;
  readonly #dictionary?: Dictionary;

  constructor(readonly lanes: Lanes, dictionary?: Dictionary) {
    const { network } = lanes;
    this.#columns = columnsOf(network.structure);
    this.#arguments = savedColumns(network.structure).slice(1);
    this.#width = shapeOf(network, "dynamics").width;
    this.#dictionary = hasDictionary(network) ? dictionary : undefined;
    this.#point = new Float64Array(this.#arguments.length);
    this.#lifted = new Float64Array(this.#width - this.#columns.dictionary);
    this.#moved = this.#lifted.slice();
  }

  get isNeeded(): boolean {
    return this.#width > this.#columns.rotors;
  }

  #lift(z: number): void {
    const { floats } = this.lanes;
    for (let k = 0; k < this.#point.length; k++) {
      this.#point[k] = floats[z + LANES * this.#arguments[k]];
    }
    this.#dictionary!.lift(this.#point, this.#lifted);
  }

  /** Fills them in. */
  write(): void {
    const { floats, at, network: { structure: { rotors } } } = this.lanes;
    for (let z = at.regressors / 4; z < at.regressors / 4 + LANES; z++) {
      for (let k = 0; k < rotors.length; k++) {
        const angle = rotors[k].radians * floats[z + LANES * (1 + rotors[k].index)];
        floats[z + LANES * (this.#columns.rotors + 2 * k)] = sin(angle);
        floats[z + LANES * (this.#columns.rotors + 2 * k + 1)] = cos(angle);
      }
      if (!this.#dictionary) continue;
      this.#lift(z);
      for (let m = 0; m < this.#lifted.length; m++) {
        floats[z + LANES * (this.#columns.dictionary + m)] = this.#lifted[m];
      }
    }
  }

  /** Writes ∂x⁺/∂x at `out`, by the chain rule from the derivative by every regressor. */
  chain(out: number): void {
    const { floats, at, network: { structure: { size, rotors } } } = this.lanes;
    const columns = this.#width - 1;
    for (let lane = 0; lane < LANES; lane++) {
      const z = at.regressors / 4 + lane;
      const wide = at.wideSlope / 4 + lane - LANES;
      const add = (to: number, from: number, factor: number): void => {
        for (let i = 0; i < size; i++) {
          floats[wide + LANES * (i * columns + to)] += factor *
            floats[wide + LANES * (i * columns + from)];
        }
      };
      if (this.#dictionary) this.#lift(z);
      for (let k = 0; this.#dictionary && k < this.#point.length; k++) {
        this.#point[k] += DIFFERENCE;
        this.#dictionary.lift(this.#point, this.#moved);
        this.#point[k] = floats[z + LANES * this.#arguments[k]];
        for (let m = 0; m < this.#moved.length; m++) {
          const rate = (this.#moved[m] - this.#lifted[m]) / DIFFERENCE;
          add(this.#arguments[k], this.#columns.dictionary + m, rate);
        }
      }
      for (let k = 0; k < rotors.length; k++) {
        const { index, radians } = rotors[k];
        const sine = this.#columns.rotors + 2 * k;
        add(1 + index, sine, radians * floats[z + LANES * (sine + 1)]);
        add(1 + index, sine + 1, -radians * floats[z + LANES * sine]);
      }
      for (let i = 0; i < size; i++) {
        for (let j = 0; j < size; j++) {
          floats[out / 4 + lane + LANES * (i * size + j)] =
            floats[wide + LANES * (i * columns + 1 + j)];
        }
      }
    }
  }
}
