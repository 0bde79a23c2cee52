import { floats, integers } from "../memory/scratch.ts";

// Matrices are flat arrays, row by row.

export function toRows(flat: ArrayLike<number>, width: number): number[][] {
  const rows: number[][] = [];
  for (let at = 0; at < flat.length; at += width) {
    const row: number[] = [];
    for (let j = 0; j < width; j++) row.push(flat[at + j]);
    rows.push(row);
  }
  return rows;
}

export function identity(n: number): Float64Array {
  const matrix = new Float64Array(n * n);
  for (let i = 0; i < n; i++) matrix[i * n + i] = 1;
  return matrix;
}

/** The given rows of a matrix. */
export function takeRows(flat: Float64Array, width: number, rows: ArrayLike<number>): Float64Array {
  const taken = floats(rows.length * width);
  for (let i = 0; i < rows.length; i++) {
    for (let j = 0; j < width; j++) taken[i * width + j] = flat[rows[i] * width + j];
  }
  return taken;
}

export function takeIntegers(values: Int32Array, rows: Int32Array): Int32Array {
  const taken = integers(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = values[rows[i]];
  return taken;
}

export function columnMeans(flat: Float64Array, width: number): Float64Array {
  const sums = new Float64Array(width);
  // Summing offsets from the first row makes the mean of a constant column exact.
  for (let at = 0; at < flat.length; at += width) {
    for (let j = 0; j < width; j++) sums[j] += flat[at + j] - flat[j];
  }
  return sums.map((sum, j) => flat[j] + sum * width / flat.length);
}

export function columnDeviations(flat: Float64Array, width: number): Float64Array {
  const means = columnMeans(flat, width);
  const sums = new Float64Array(width);
  for (let at = 0; at < flat.length; at += width) {
    for (let j = 0; j < width; j++) sums[j] += (flat[at + j] - means[j]) ** 2;
  }
  return sums.map((sum) => Math.sqrt(sum * width / flat.length));
}

export function sumOfSquares(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * values[i];
  return sum;
}

export function concatenate(parts: readonly Float64Array[]): Float64Array {
  const whole = floats(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** The product of small matrices, given as rows. */
export function multiply(
  a: readonly (readonly number[])[],
  b: readonly (readonly number[])[],
): number[][] {
  return a.map((row) =>
    b[0].map((_, j) => row.reduce((sum, entry, k) => sum + entry * b[k][j], 0))
  );
}

export function blockDiagonal(...blocks: readonly (readonly (readonly number[])[])[]): number[][] {
  const zeros = (others: typeof blocks): number[] =>
    others.flatMap((block) => block[0]?.map(() => 0) ?? []);
  return blocks.flatMap((block, k) =>
    block.map((row) => [...zeros(blocks.slice(0, k)), ...row, ...zeros(blocks.slice(k + 1))])
  );
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let j = 0; j < a.length; j++) sum += a[j] * b[j];
  return sum;
}

/** Two matrices of so many rows, as the left and the right part of one. */
export function sideBySide(left: Float64Array, right: Float64Array, rows: number): Float64Array {
  if (right.length === 0) return left;
  const split = left.length / rows;
  const width = split + right.length / rows;
  return floats(rows * width).map((_, at) => {
    const row = Math.floor(at / width);
    const j = at % width;
    return j < split ? left[row * split + j] : right[row * (width - split) + j - split];
  });
}

export function transpose(rows: readonly (readonly number[])[]): number[][] {
  return (rows[0] ?? []).map((_, j) => rows.map((row) => row[j]));
}

/** Whether a row of a flat array has no missing value, which is NaN. */
export function isWhole(values: Float64Array, width: number, row: number): boolean {
  for (let at = row * width; at < (row + 1) * width; at++) {
    if (Number.isNaN(values[at])) return false;
  }
  return true;
}

/** Whether a row of a flat array has any value that is not missing. */
export function hasValue(values: Float64Array, width: number, row: number): boolean {
  for (let at = row * width; at < (row + 1) * width; at++) {
    if (!Number.isNaN(values[at])) return true;
  }
  return false;
}

/** out = A Bᵀ, for flat matrices with rows of n entries. Four sums go in step, to hide latency. */
export function multiplyTransposed(
  a: Float64Array,
  b: Float64Array,
  n: number,
  out: Float64Array,
): void {
  const columns = b.length / n;
  for (let i = 0; i * n < a.length; i++) {
    let j = 0;
    for (; j + 4 <= columns; j += 4) {
      let first = 0;
      let second = 0;
      let third = 0;
      let fourth = 0;
      for (let k = 0; k < n; k++) {
        const at = j * n + k;
        const entry = a[i * n + k];
        first += entry * b[at];
        second += entry * b[at + n];
        third += entry * b[at + 2 * n];
        fourth += entry * b[at + 3 * n];
      }
      out[i * columns + j] = first;
      out[i * columns + j + 1] = second;
      out[i * columns + j + 2] = third;
      out[i * columns + j + 3] = fourth;
    }
    for (; j < columns; j++) {
      let sum = 0;
      for (let k = 0; k < n; k++) sum += a[i * n + k] * b[j * n + k];
      out[i * columns + j] = sum;
    }
  }
}
