import { integers } from "../numerics/memory/scratch.ts";
import { randomStream } from "../numerics/statistics/random.ts";

/** Runs shorter than this, on average, are too short to tell a free run from one step. */
const SHORTEST_TRAJECTORY = 5;

export function hasTrajectories(follows: Uint8Array): boolean {
  const runs = follows.length - follows.reduce((sum, flag) => sum + flag, 0);
  return follows.length >= SHORTEST_TRAJECTORY * runs;
}

/**
 * The fold of each row. Neighbours on a trajectory are nearly copies, so trajectories are dealt out
 * in contiguous blocks, `blocks` for each fold. Other rows are dealt at random, in equal numbers.
 */
export function assignFolds(
  follows: Uint8Array,
  { folds, blocks }: { folds: number; blocks: number },
): Uint8Array {
  const count = follows.length;
  const foldOf = new Uint8Array(count);
  if (hasTrajectories(follows)) {
    return foldOf.map((_, i) => Math.floor(i * folds * blocks / count) % folds);
  }
  const random = randomStream(0, "folds");
  for (let i = 0; i < count; i++) {
    const other = Math.floor(random.uniform() * (i + 1));
    foldOf[i] = foldOf[other];
    foldOf[other] = i % folds;
  }
  return foldOf;
}

export function rowsWhere(count: number, test: (row: number) => boolean): Int32Array {
  const rows = integers(count);
  let found = 0;
  for (let i = 0; i < count; i++) if (test(i)) rows[found++] = i;
  return rows.subarray(0, found);
}

/** At most `most` of so many rows, evenly spaced. */
export function spacedRows(count: number, most: number): Int32Array {
  const length = Math.min(count, most);
  return new Int32Array(length).map((_, i) => Math.floor(i * count / length));
}

export function thinned(rows: Int32Array, most: number): Int32Array {
  return spacedRows(rows.length, most).map((i) => rows[i]);
}
