// The whole picture of a model, in its own state. attractors.ts puts it in the user's terms.

import { spacedRows } from "../estimators/folds.ts";
import { dynamicsOf } from "../model/create_runner.ts";
import { type Model, sourceOf } from "../model/model.ts";
import { magnitude, minus, times } from "../numerics/frequency/complex.ts";
import type { Complex } from "../numerics/linear/eigen.ts";
import { median } from "../numerics/statistics/descriptive.ts";
import type { FlatRecording } from "../trajectories/recording.ts";
import { Basins, type Fate } from "./basins.ts";
import type { Limit } from "./classify.ts";
import { eigenfunctionsOf, exponential } from "./eigenfunctions.ts";
import { isSameRest, type Rest, restsFrom } from "./fixed_points.ts";
import { Flow } from "./flow.ts";
import type { OwnEigenfunction } from "./own_eigenfunction.ts";
import { drawnStates, sampledVisits, type Visit } from "./starts.ts";

const STARTS = 200;

/** Newton's method takes the cube of the state's size, so a large one gets fewer starts. */
const NEWTON_STARTS = { most: 48, least: 6, work: 2e5 };

/** The most measured steps that a residual is taken over. */
const RESIDUAL_STEPS = 60;

/**
 * A step is one of the held system if its inputs are within so many standard deviations of those.
 */
const HELD = 0.05;

/** A set lies apart from the data beyond this many of its own gaps, and this many usual sizes. */
const APART = { gaps: 3, sizes: 0.25 };

export interface Found {
  readonly limit: Limit;
  readonly share: number;
  readonly eigenfunctions: readonly OwnEigenfunction[];
}

/**
 * Large values lie at the edge of a basin, where ψ is steep. So no step counts for more than a
 * typical one.
 */
export function residualOf(pairs: readonly (readonly [Complex, Complex])[], rate: Complex): number {
  const typical = median(pairs.map(([from]) => magnitude(from)));
  let misses = 0;
  let sizes = 0;
  for (const [from, to] of pairs) {
    const weight = 1 / (Math.max(magnitude(from), magnitude(to), typical) || 1);
    misses += (weight * magnitude(minus(to, times(exponential(rate, 1), from)))) ** 2;
    sizes += (weight * magnitude(from)) ** 2;
  }
  return Math.sqrt(misses / sizes) || 0;
}

function spaced<Item>(items: readonly Item[], most: number): Item[] {
  return Array.from(spacedRows(items.length, most), (k) => items[k]);
}

export class Portrait {
  readonly flow: Flow;
  /** From the largest share down. */
  readonly found: readonly Found[];
  readonly rests: readonly Rest[];
  /** The starts, and where each ended. */
  readonly starts: readonly { readonly state: Float64Array; readonly ending: Fate["ending"] }[];
  /** States that the data is known to have had. */
  readonly known: readonly Float64Array[];
  readonly #basins: Basins;
  readonly #visits: readonly Visit[];
  #usualGap?: number;

  constructor(
    model: Model,
    inputs: readonly number[],
    readonly recording?: FlatRecording,
    onProgress?: (share: number) => void,
  ) {
    const flow = this.flow = new Flow(model, inputs);
    this.#visits = recording ? sampledVisits(model, recording) : [];
    this.known = this.#visits.length > 0
      ? this.#visits.map(({ state }) => state)
      : dynamicsOf(sourceOf(model)).visited?.() ?? [];
    const states = this.known.length > 0 ? spaced(this.known, STARTS) : drawnStates(flow, STARTS);
    const tries = Math.max(
      NEWTON_STARTS.least,
      Math.min(NEWTON_STARTS.most, NEWTON_STARTS.work / flow.size ** 3),
    );
    const rests = restsFrom(flow, [
      ...spaced(states, Math.floor(tries)),
      ...spaced(drawnStates(flow, STARTS), Math.floor(tries / 2)),
    ]);
    const basins = this.#basins = new Basins(flow, rests);
    this.starts = states.map((state, k) => {
      onProgress?.(k / states.length);
      return { state, ending: basins.explore(state) };
    });
    onProgress?.(1);
    this.found = basins.limits
      .map((limit) => ({
        limit,
        share: this.starts.filter(({ ending }) => ending === limit).length / states.length,
      }))
      .filter(({ share }) => share > 0).sort((a, b) => b.share - a.share)
      .map((one) => ({ ...one, eigenfunctions: eigenfunctionsOf(flow, one.limit) }));
    const reached = this.found.flatMap(({ limit }) =>
      limit.kind === "equilibrium" ? limit.rest : []
    );
    this.rests = [
      ...reached,
      ...rests.filter((rest) => !reached.some((other) => isSameRest(flow, rest, other))),
    ];
  }

  /**
   * The place in `found` of the attractor that a state ends on, and the values of its
   * eigenfunctions.
   */
  locate(state: Float64Array): { basin?: number; valueOf(k: number): Complex } {
    const fate = this.#basins.follow(state);
    const basin = this.found.findIndex(({ limit }) => limit === fate.ending);
    return {
      basin: basin < 0 ? undefined : basin,
      valueOf: (k) => this.found[basin].eigenfunctions[k].at(state, fate),
    };
  }

  /** The RMS distance in usual sizes to the nearest of some states. */
  #gapOf(state: Float64Array, among: readonly Float64Array[]): number {
    const { scales } = this.flow;
    let least = Infinity;
    for (const other of among) {
      let squares = 0;
      for (let i = 0; i < scales.length; i++) squares += ((state[i] - other[i]) / scales[i]) ** 2;
      least = Math.min(least, squares);
    }
    return Math.sqrt(least / scales.length);
  }

  /**
   * Whether most of these states lie in a hole of the data, which its box does not show. States
   * that count an angle's turns cannot be compared so.
   */
  isApart(states: readonly Float64Array[]): boolean {
    const { known } = this;
    if (known.length < 2 || sourceOf(this.flow.model).data.layout.angles.length > 0) return false;
    const half = known.length >> 1;
    const [early, late] = [known.slice(0, half), known.slice(half)];
    this.#usualGap ??= median(spaced(early, 50).map((state) => this.#gapOf(state, late)));
    const gap = median(spaced(states, 30).map((state) => this.#gapOf(state, known)));
    return gap > Math.max(APART.gaps * this.#usualGap, APART.sizes);
  }

  /** The states before and after measured steps that had the held inputs. */
  measuredSteps(): [Float64Array, Float64Array][] {
    const { recording, flow: { inputs, map: { inputScales } } } = this;
    const steps = this.#visits.slice(1).flatMap((to, k): [Float64Array, Float64Array][] => {
      const { episode, row, state } = this.#visits[k];
      const isHeld = inputs.every((held, j) =>
        Math.abs(recording!.episodes[episode].inputs[row * inputs.length + j] - held) <=
          HELD * inputScales[j]
      );
      return to.episode === episode && to.row === row + 1 && isHeld ? [[state, to.state]] : [];
    });
    return spaced(steps, RESIDUAL_STEPS * this.found.length);
  }
}
