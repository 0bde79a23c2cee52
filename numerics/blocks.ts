import { floats, integers, scoped } from "./memory/scratch.ts";

// The kernels take points in blocks of 16 neighbours, so that a cluster can skip distant ones.

export const BLOCK = 16;

export function blockCount(points: number): number {
  return Math.ceil(points / BLOCK);
}

/** Moves the `rank`-th smallest key between `low` and `high` to `rank`, and `order` with it. */
function select(
  order: Int32Array,
  keys: Float64Array,
  low: number,
  high: number,
  rank: number,
): void {
  while (low < high) {
    const first = keys[low];
    const middle = keys[(low + high) >> 1];
    const last = keys[high];
    const pivot = Math.max(Math.min(first, middle), Math.min(Math.max(first, middle), last));
    let i = low;
    let j = high;
    while (i <= j) {
      while (keys[i] < pivot) i++;
      while (keys[j] > pivot) j--;
      if (i > j) break;
      const key = keys[i];
      const index = order[i];
      keys[i] = keys[j];
      order[i++] = order[j];
      keys[j] = key;
      order[j--] = index;
    }
    if (rank <= j) high = j;
    else if (rank >= i) low = i;
    else return;
  }
}

/** An order of the points in which each block is a leaf of a k-d tree, in units of `scale`. */
export const spatialOrder = scoped(
  function (points: Float64Array, scale: ArrayLike<number>): Int32Array {
    const dimension = scale.length;
    const order = integers(points.length / dimension);
    for (let i = 0; i < order.length; i++) order[i] = i;
    const keys = floats(order.length);
    const split = (start: number, end: number): void => {
      if (end - start <= BLOCK) return;
      const stride = Math.ceil((end - start) / 64);
      let widest = 0;
      let width = -1;
      for (let j = 0; j < dimension; j++) {
        let low = Infinity;
        let high = -Infinity;
        for (let i = start; i < end; i += stride) {
          const value = points[order[i] * dimension + j];
          if (value < low) low = value;
          if (value > high) high = value;
        }
        if ((high - low) / scale[j] > width) [widest, width] = [j, (high - low) / scale[j]];
      }
      for (let i = start; i < end; i++) keys[i] = points[order[i] * dimension + widest];
      const middle = start + BLOCK * Math.floor(blockCount(end - start) / 2);
      select(order, keys, start, end - 1, middle);
      split(start, middle);
      split(middle, end);
    };
    split(0, order.length);
    return order;
  },
);

/**
 * Where a matrix goes within each block: the block has `rows` rows, of which it starts at `row`.
 */
export interface Placement {
  readonly width: number;
  readonly rows: number;
  readonly row: number;
}

/** Copies a matrix into blocks, a column to a row. The last point pads the last block. */
export function writeBlocks(matrix: Float64Array, blocks: Float64Array, place: Placement): void {
  const { width, rows, row } = place;
  const count = matrix.length / width;
  for (let block = 0; block < blockCount(count); block++) {
    for (let lane = 0; lane < BLOCK; lane++) {
      const point = Math.min(block * BLOCK + lane, count - 1);
      for (let j = 0; j < width; j++) {
        blocks[(block * rows + row + j) * BLOCK + lane] = matrix[point * width + j];
      }
    }
  }
}

/** Writes the box around each block as 2d columns: the midpoints, then the half-widths. */
export function writeBoxes(blocks: Float64Array, boxes: Float64Array, dimension: number): void {
  const column = boxes.length / (2 * dimension);
  boxes.fill(0);
  for (let row = 0; row < blocks.length / BLOCK; row++) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = row * BLOCK; i < (row + 1) * BLOCK; i++) {
      low = Math.min(low, blocks[i]);
      high = Math.max(high, blocks[i]);
    }
    const block = Math.floor(row / dimension);
    const j = row % dimension;
    boxes[j * column + block] = (low + high) / 2;
    boxes[(dimension + j) * column + block] = (high - low) / 2;
  }
}
