import { exp } from "../../numerics/elementary.ts";
import { toRows } from "../../numerics/linear/matrix.ts";
import type { Dynamics, Tap } from "../dynamics.ts";
import { OUTSIDE } from "../fade.ts";
import type { Dictionary } from "../operators/dictionary.ts";
import type { Program } from "../program.ts";
import { stateSpaceProgram } from "./program.ts";
import { Readout } from "./readout.ts";
import { hasDirectInputs, regressorCount, type StateSpace } from "./state_space.ts";
import { Transition } from "./transition.ts";

/** Without inputs or other states, drifts are all the plant there is, and not a sensor's. */
function driftsOf(space: StateSpace): Dynamics["drifts"] {
  const { drifts: entries = [], size, taps, base, layer, observation } = space;
  if (entries.length === 0 || entries.length === size || taps.length === 0) return;
  const width = regressorCount(space);
  const rate = (i: number): number => base[i * width] + (layer?.linear[i * width] ?? 0);
  const perStep = toRows(observation, size + 1).map((row) =>
    entries.reduce((sum, i) => sum + row[1 + i] * rate(i), 0)
  );
  return { entries, perStep };
}

export class StateSpaceDynamics implements Dynamics {
  readonly size: number;
  /** Training whitens the hidden state. */
  readonly scales: Float64Array;
  readonly taps: readonly Tap[];
  readonly isDirect: boolean;
  readonly observation: Dynamics["observation"];
  readonly drifts: Dynamics["drifts"];
  readonly transition: Transition;
  readonly #readout: Readout;

  constructor(readonly space: StateSpace, dictionary?: Dictionary) {
    this.size = space.size;
    this.scales = new Float64Array(space.size).fill(1);
    this.taps = space.taps;
    this.isDirect = hasDirectInputs(space);
    this.observation = space.readout ? undefined : toRows(space.observation, space.size + 1);
    this.drifts = driftsOf(space);
    this.transition = new Transition(space, dictionary);
    this.#readout = new Readout(space);
  }

  step(state: Float64Array, inputs: Float64Array): void {
    this.transition.advance(state, inputs);
  }

  output(state: Float64Array, inputs: Float64Array, out: Float64Array): void {
    this.#readout.read(state, inputs, out);
  }

  stepSlopes(out: Float64Array, stride: number, byTaps: boolean): void {
    this.transition.slopes(out, stride, byTaps);
  }

  outputSlopes(out: Float64Array, stride: number, byTaps: boolean): void {
    this.#readout.slopes(out, stride, byTaps);
  }

  isOutside(): boolean {
    return !(this.transition.distance <= OUTSIDE);
  }

  /**
   * Each region's share of the last step. Region k lies beyond the plane of the k-th logistic term,
   * and region 0 beyond none. Where operators are blended, the regions are those of the first
   * blend.
   */
  shares(): number[] {
    const { z, layer, expansion } = this.transition;
    const blend = expansion?.blends[0];
    if (blend) {
      blend.gate(z);
      return [...blend.shares];
    }
    const sides = [
      0,
      ...layer?.sides(z) ?? [],
      ...this.#readout.layer?.sides(this.#readout.regressors) ?? [],
    ];
    const odds = sides.map((side) => exp(side - Math.max(...sides)));
    const total = odds.reduce((sum, own) => sum + own);
    return odds.map((own) => own / total);
  }

  region(): number {
    const shares = this.shares();
    return Math.max(0, shares.indexOf(Math.max(...shares)));
  }

  program(): Program {
    return stateSpaceProgram(this.space);
  }
}
