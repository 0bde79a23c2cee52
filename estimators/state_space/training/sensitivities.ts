// Carries ∂x/∂θ along a simulation, and sums the gradient and the Gauss–Newton matrix JᵀJ.
// Each trained number θ has a column of quads: ∂x/∂θ, and then ∂ŷ/∂θ.

import { GRAM_ROWS, TILE_DEPTH } from "../../../numerics/kernels/unrolled/gram.ts";
import { FIXED } from "../../../numerics/kernels/unrolled/lanes.ts";
import {
  type GramKernel,
  gramKernel,
  propagationKernel,
} from "../../../numerics/kernels/unrolled/mod.ts";
import type { PropagationShape } from "../../../numerics/kernels/unrolled/propagation.ts";
import { randomStream } from "../../../numerics/statistics/random.ts";
import { isOutsideBand, type LayerName, type Network, outputCount, shapeOf } from "../network.ts";
import { type Batch, type Lanes, QUAD } from "./lanes.ts";
import type { Follower, Simulation } from "./simulation.ts";
import { LANES } from "./windows.ts";

type Stage = LayerName | "gain" | "encoder";

/** For each stage, the address and the count of its entries for `addDirect`. */
function directEffects(lanes: Lanes, places: Int32Array): Record<Stage, [number, number]> {
  const { network, at, table } = lanes;
  const { size } = network.structure;
  const outputs = outputCount(network);
  const one = at.regressors;
  let count = 0;
  let address = at.values;
  /** Lists the trained entries of the next matrix. `effect` is given the column's address. */
  const list = (
    rows: number,
    width: number,
    effect: (column: number, i: number, j: number) => number[],
  ): void => {
    const first = (address - at.values) / QUAD;
    for (; places[count] < first + rows * width; count++) {
      const column = at.sensitivities + QUAD * count * (size + outputs);
      const place = places[count] - first;
      table.set(effect(column, Math.floor(place / width), place % width), 6 * count);
    }
    address += QUAD * rows * width;
  };
  const plain = (offset: number, values: number) => (column: number, i: number, j: number) => [
    column + QUAD * (offset + i),
    values + QUAD * j,
    one,
    one,
    1,
    0,
  ];
  const listLayer = (name: LayerName): void => {
    const { rows, width } = shapeOf(network, name);
    const { work, directions } = lanes.layers[name];
    const terms = network[name].powers.length;
    const offset = name === "dynamics" ? 0 : size;
    list(rows, width, plain(offset, at.regressors));
    for (const factors of [work + QUAD * terms, work + 2 * QUAD * terms]) {
      list(terms, width, (column, k, j) => [
        column + QUAD * offset,
        factors + QUAD * k,
        at.regressors + QUAD * j,
        directions + QUAD * k,
        rows,
        QUAD * terms,
      ]);
    }
    list(rows, terms, plain(offset, work));
  };
  const stage = (write: () => void): [number, number] => {
    const first = count;
    write();
    return [table.byteOffset + 24 * first, count - first];
  };
  return {
    dynamics: stage(() => listLayer("dynamics")),
    readout: stage(() => listLayer("readout")),
    gain: stage(() => list(size, outputs, plain(0, at.errors + QUAD * outputs))),
    encoder: stage(() => list(size, 1 + outputs, plain(0, at.firstRow))),
  };
}

/** Where ∂x⁺/∂x can differ from 0, for a modal network whose dynamics have no terms. */
function patternOf(network: Network): string | undefined {
  const { structure, dynamics: { linear, powers } } = network;
  if (!structure.isModal || powers.length > 0) return;
  const { width } = shapeOf(network, "dynamics");
  return Array.from({ length: structure.size ** 2 }, (_, at) => {
    const [i, j] = [Math.floor(at / structure.size), at % structure.size];
    return Number(!isOutsideBand(structure, i, j) || linear[i * width + 1 + j] !== 0);
  }).join("");
}

export class Sensitivities implements Follower {
  /** Jᵀ W e. JᵀW J is left in the lanes' `gram`. */
  readonly gradient: Float64Array;
  readonly #lanes: Lanes;
  readonly #direct: Record<Stage, [number, number]>;
  readonly #through: Record<LayerName | "gain", (columns: number, pairs: number) => void>;
  readonly #addGram: GramKernel;
  readonly #size: number;
  readonly #outputs: number;
  readonly #signs: Float32Array;
  #weights: Float64Array = new Float64Array();
  #firstWindow = 0;
  #collected = 0;
  #row = 0;
  #batch?: Batch;

  /**
   * `places` are the trained numbers. `merged` rows of J are added up with random signs before they
   * enter JᵀJ, which keeps its expected value and saves most of its cost.
   */
  constructor(readonly simulation: Simulation, places: Int32Array, readonly merged: number) {
    const lanes = this.#lanes = simulation.lanes;
    const size = this.#size = lanes.network.structure.size;
    const outputs = this.#outputs = outputCount(lanes.network);
    const through = (
      shape: Omit<PropagationShape, "stride">,
    ): (columns: number, pairs: number) => void =>
      propagationKernel(lanes.kernels, { ...shape, stride: size + outputs });
    const pattern = simulation.derived ? undefined : patternOf(lanes.network);
    this.#through = {
      dynamics: through({ inputs: size, outputs: size, from: 0, to: 0, adds: false, pattern }),
      readout: through({ inputs: size, outputs, from: 0, to: size, adds: false }),
      gain: through({ inputs: outputs, outputs: size, from: size, to: 0, adds: true }),
    };
    this.#addGram = gramKernel(lanes.kernels);
    this.#direct = directEffects(lanes, places);
    this.gradient = new Float64Array(places.length);
    const random = randomStream(0, "signs");
    this.#signs = new Float32Array(1021).map(() => random.uniform() < 0.5 ? -1 : 1);
  }

  /** `weights` has an entry for each output of each lane, as a simulation's sums do. */
  measure(values: Float64Array, weights: Float64Array): void {
    this.#weights = weights;
    this.#collected = 0;
    this.#lanes.gram.fill(0);
    this.gradient.fill(0);
    this.simulation.run(values, this);
    this.#flush();
  }

  #flush(): void {
    const lanes = this.#lanes;
    const padded = lanes.gram.length / lanes.stride;
    const { gram, stride, at: { tile } } = lanes;
    for (let first = 0; first < padded; first += GRAM_ROWS) {
      const rows = tile + QUAD * TILE_DEPTH * first;
      this.#addGram(
        gram.byteOffset + 8 * stride * first,
        8 * stride,
        rows,
        tile,
        (first + GRAM_ROWS) / 2,
      );
    }
    lanes.fill(lanes.at.tile, padded * TILE_DEPTH, 0);
  }

  #carry(stage: LayerName | "gain"): void {
    const { kernels, at, trained } = this.#lanes;
    const direct = this.#direct[stage];
    this.#through[stage](at.sensitivities, (trained + 1) >> 1);
    kernels.addDirect(direct[0], direct[1]);
  }

  started(batch: Batch, index: number): void {
    const lanes = this.#lanes;
    this.#batch = batch;
    this.#firstWindow = index * LANES;
    lanes.fill(lanes.at.sensitivities, lanes.trained * (this.#size + this.#outputs), 0);
    lanes.kernels.addDirect(...this.#direct.encoder);
  }

  compared(batch: Batch, row: number): void {
    const { kernels, at, layers, floats, trained } = this.#lanes;
    const size = this.#size;
    const outputs = this.#outputs;
    this.#row = row;
    kernels.layerSlope(FIXED.table, size, layers.readout.table);
    this.#carry("readout");
    for (let j = 0; j < outputs && row >= batch.firstScored; j++) {
      for (let lane = 0; lane < LANES; lane++) {
        floats[at.weight / 4 + lane] = floats[at.errors / 4 + LANES * (2 * outputs + j) + lane] *
          Math.sqrt(this.#weights[(this.#firstWindow + lane) * outputs + j]);
      }
      const depth = Math.floor(this.#collected / this.merged) % TILE_DEPTH;
      // deno-fmt-ignore
      kernels.collectRows(
        at.tile + QUAD * depth, TILE_DEPTH, at.gradient, at.sensitivities + QUAD * (size + j), trained,
        QUAD * (size + outputs), at.weight, at.errors + QUAD * j,
        this.#signs[this.#collected % this.#signs.length],
      );
      if (++this.#collected % (this.merged * TILE_DEPTH) === 0) this.#flush();
    }
  }

  /** ∂x ← ∂x − K ∂ŷ, in the lanes where y is shown. */
  corrected(): void {
    const { floats, gain, rowStride } = this.#lanes;
    const outputs = this.#outputs;
    const shown = (this.#batch!.rows + (this.#row + 1) * rowStride) / 4 - 2 * LANES * outputs;
    const length = LANES * outputs;
    for (let i = 0; i < this.#size * length; i += length) {
      for (let k = 0; k < length; k++) {
        floats[FIXED.table / 4 + i + k] = -floats[gain / 4 + i + k] * floats[shown + k];
      }
    }
    this.#carry("gain");
  }

  advanced(): void {
    const { kernels, at, layers, network } = this.#lanes;
    const { derived } = this.simulation;
    if (derived) {
      kernels.layerSlope(
        at.wideSlope,
        shapeOf(network, "dynamics").width - 1,
        layers.dynamics.table,
      );
      derived.chain(FIXED.table);
    } else kernels.layerSlope(FIXED.table, this.#size, layers.dynamics.table);
    this.#carry("dynamics");
  }

  ended(): void {
    const lanes = this.#lanes;
    const { floats, at, trained } = lanes;
    for (let k = 0; k < LANES * trained; k++) this.gradient[k >> 2] += floats[at.gradient / 4 + k];
    lanes.fill(at.gradient, trained, 0);
  }
}
