const TURN = 2 * Math.PI;

/** The same angle within half a turn of `center`. An angle already there is returned exactly. */
export function wrapAngle(angle: number, center: number = 0): number {
  return angle - TURN * Math.round((angle - center) / TURN);
}

/** The Euclidean distance, taking the shorter way round in the coordinates that are angles. */
export function distance(
  a: readonly number[],
  b: readonly number[],
  angles: readonly number[],
): number {
  return Math.hypot(
    ...a.map((value, j) => angles.includes(j) ? wrapAngle(value - b[j]) : value - b[j]),
  );
}
