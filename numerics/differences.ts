import { norm } from "./elementary.ts";

/** In usual sizes. Central differences are then good to about eight digits. */
const DIFFERENCE = 1e-4;

/** Two one-sided slopes that differ this many times over have a jump between them. */
const JUMP = 10;

/**
 * The derivative of some values by a shift of an argument whose usual size is `size`. Across a
 * jump, as at the edge of a cluster, it is that of the side without one.
 */
export function slopeAt(size: number, valuesAt: (shift: number) => readonly number[]): number[] {
  const shift = DIFFERENCE * size;
  const middle = valuesAt(0);
  const [ahead, behind] = [shift, -shift].map((own) =>
    valuesAt(own).map((value, i) => (value - middle[i]) / own)
  );
  const [steepAhead, steepBehind] = [ahead, behind].map((slopes) => norm(slopes));
  if (steepAhead > JUMP * steepBehind) return behind;
  if (steepBehind > JUMP * steepAhead) return ahead;
  return ahead.map((slope, i) => (slope + behind[i]) / 2);
}
