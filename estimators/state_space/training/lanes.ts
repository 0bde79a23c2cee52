// A network and its windows in the kernels' memory. Every number is a quad: its value in each of
// four windows, in single precision.

import { GRAM_ROWS, TILE_DEPTH } from "../../../numerics/kernels/unrolled/gram.ts";
import { createWorkspace, type Machine } from "../../../numerics/kernels/workspace.ts";
import { groupBy } from "../../../support/group_by.ts";
import { arraysOf, type LayerName, type Network, outputCount, shapeOf } from "../network.ts";
import { LANES, type Window } from "./windows.ts";

export const QUAD = 16;

/** Four windows of about one length, which are simulated together. */
export interface Batch {
  readonly windows: readonly Window[];
  /** The address of the first row: the inputs, the targets, and which are shown and scored. */
  readonly rows: number;
  readonly length: number;
  readonly shown: number;
  readonly firstScored: number;
}

/** The addresses of a layer's table and arrays. */
export interface LayerAddresses {
  readonly table: number;
  readonly linear: number;
  readonly gates: number;
  readonly slopes: number;
  readonly directions: number;
  readonly work: number;
}

type Region =
  | "values"
  | "regressors"
  | "next"
  | "predicted"
  | "errors"
  | "sums"
  | "alive"
  | "weight"
  | "firstRow"
  | "wideSlope"
  | "sensitivities"
  | "tile"
  | "gradient"
  | "rows"
  | "dynamicsWork"
  | "readoutWork";

function batchesOf(windows: readonly Window[]): Window[][] {
  const sorted = windows.toSorted((a, b) => b.length - a.length);
  return [...groupBy([...sorted.keys()], (k) => Math.floor(k / LANES)).values()]
    .map((places) => places.map((k) => sorted[k]));
}

export class Lanes {
  readonly kernels: Machine;
  /** The whole memory. */
  readonly floats: Float32Array;
  /** The address of each region. */
  readonly at: Readonly<Record<Region, number>>;
  readonly layers: Readonly<Record<LayerName, LayerAddresses>>;
  readonly gain: number;
  readonly encoder: number;
  readonly batches: readonly Batch[];
  /** The bytes from one row of a batch to the next. */
  readonly rowStride: number;
  /** Room for `addDirect`'s entries, one for each trained number. */
  readonly table: Int32Array;
  /** The Gauss–Newton matrix and its factor, whose rows are `stride` apart. */
  readonly gram: Float64Array;
  readonly factor: Float64Array;
  readonly stride: number;
  readonly release: () => void;

  constructor(readonly network: Network, windows: readonly Window[], readonly trained: number) {
    const { size, deadTimes } = network.structure;
    const outputs = outputCount(network);
    const { width } = shapeOf(network, "dynamics");
    const lengths = arraysOf(network).map(({ length }) => length);
    const groups = batchesOf(windows);
    const padded = GRAM_ROWS * Math.ceil(trained / GRAM_ROWS);
    this.stride = 8 * Math.ceil(padded / 8);
    this.rowStride = QUAD * (deadTimes.length + 3 * outputs);
    const quads: Record<Region, number> = {
      values: lengths.reduce((sum, length) => sum + length),
      regressors: width,
      next: size,
      predicted: outputs,
      errors: 3 * outputs,
      sums: 2 * outputs,
      alive: 1,
      weight: 1,
      firstRow: 1 + outputs,
      wideSlope: size * width,
      sensitivities: padded * (size + outputs),
      tile: padded * TILE_DEPTH,
      gradient: trained,
      rows: groups.reduce((sum, [{ length }]) => sum + length, 0) * this.rowStride / QUAD,
      dynamicsWork: 4 * network.dynamics.powers.length,
      readoutWork: 4 * network.readout.powers.length,
    };
    const regions = Object.keys(quads) as Region[];
    const byRegion = (value: (region: Region) => number): Record<Region, number> =>
      Object.fromEntries(regions.map((region) => [region, value(region)])) as typeof quads;
    const workspace = createWorkspace(
      {
        ...byRegion((region) => 2 * quads[region]),
        gram: padded * this.stride,
        factor: padded * this.stride,
      },
      {
        table: 6 * trained,
        dynamics: 8 + network.dynamics.powers.length,
        readout: 8 + network.readout.powers.length,
      },
    );
    for (const region of regions) workspace[region].fill(0);
    ({
      kernels: this.kernels,
      table: this.table,
      gram: this.gram,
      factor: this.factor,
      release: this.release,
    } = workspace);
    this.floats = new Float32Array(this.kernels.memory.buffer);
    this.at = byRegion((region) => workspace[region].byteOffset);

    let address = this.at.values;
    const addresses = lengths.map((length) => (address += QUAD * length) - QUAD * length);
    const layerAt = (name: LayerName): LayerAddresses => {
      const [linear, gates, slopes, directions] = addresses.splice(0, 4);
      const { rows, width } = shapeOf(network, name);
      const { powers } = network[name];
      const work = this.at[`${name}Work`];
      workspace[name].set([
        rows,
        width,
        powers.length,
        linear,
        gates,
        slopes,
        directions,
        work,
        ...powers,
      ]);
      return { table: workspace[name].byteOffset, linear, gates, slopes, directions, work };
    };
    this.layers = { dynamics: layerAt("dynamics"), readout: layerAt("readout") };
    [this.gain, this.encoder] = addresses;

    address = this.at.rows;
    this.batches = groups.map((own) => {
      const batch = this.#pack(own, address);
      address += batch.length * this.rowStride;
      return batch;
    });
    this.fill(this.at.regressors, 1, 1);
    this.fill(this.at.firstRow, 1, 1);
  }

  #pack(windows: readonly Window[], rows: number): Batch {
    const { floats } = this;
    const inputCount = this.network.structure.deadTimes.length;
    const outputCount = (this.rowStride / QUAD - inputCount) / 3;
    windows.forEach(({ length, inputs, outputs, shown, firstScored }, lane) => {
      for (let row = 0; row < length; row++) {
        let at = (rows + row * this.rowStride) / 4 + lane;
        for (let k = 0; k < inputCount; k++, at += LANES) floats[at] = inputs[row * inputCount + k];
        for (let j = 0; j < outputCount; j++, at += LANES) {
          const target = outputs[row * outputCount + j];
          if (Number.isNaN(target)) continue;
          floats[at] = target;
          floats[at + LANES * outputCount] = Number(row < shown);
          floats[at + 2 * LANES * outputCount] = Number(row >= firstScored);
        }
      }
    });
    return {
      windows,
      rows,
      length: windows[0].length,
      shown: Math.max(...windows.map(({ shown }) => shown)),
      firstScored: Math.min(...windows.map(({ firstScored }) => firstScored)),
    };
  }

  fill(address: number, quads: number, value: number): void {
    this.floats.fill(value, address / 4, address / 4 + LANES * quads);
  }

  /** Gives every lane these numbers of the network. */
  load(values: Float64Array): void {
    const { floats } = this;
    for (let k = 0; k < values.length; k++) {
      const at = this.at.values / 4 + k * LANES;
      floats[at] =
        floats[at + 1] =
        floats[at + 2] =
        floats[at + 3] =
          values[k];
    }
  }
}
