import { columnDeviations, columnMeans } from "../numerics/linear/matrix.ts";
import { type Layout, newestColumns } from "./layout.ts";

/** A value in the user's units is offset + scale · the value that the operators see. */
export interface Scaling {
  /** One for each column of `x`. A state in `y` shares its column's. */
  readonly offset: Float64Array;
  /** Likewise. */
  readonly scale: Float64Array;
}

export function noScaling(dimension: number): Scaling {
  return { offset: new Float64Array(dimension), scale: new Float64Array(dimension).fill(1) };
}

/**
 * Means and standard deviations. Past values share those of the present, so they carry over as they
 * are.
 */
export function standardScaling(x: Float64Array, layout: Layout): Scaling {
  const columns = newestColumns(layout);
  const means = columnMeans(x, columns.length);
  const deviations = columnDeviations(x, columns.length);
  // What varies by rounding alone is constant, and must not be blown up to the size of the rest.
  const scaleOf = (j: number): number =>
    deviations[j] > 1e-14 * Math.abs(means[j]) ? deviations[j] : Math.abs(means[j]) || 1;
  return {
    offset: Float64Array.from(columns, (j) => means[j]),
    scale: Float64Array.from(columns, scaleOf),
  };
}

/** Rescales rows of the first `width` columns in place. */
export function applyScaling(rows: Float64Array, width: number, { offset, scale }: Scaling): void {
  for (let at = 0; at < rows.length; at += width) {
    for (let j = 0; j < width; j++) rows[at + j] = (rows[at + j] - offset[j]) / scale[j];
  }
}
