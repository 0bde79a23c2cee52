import { norm } from "./elementary.ts";

/** A coordinate in which a full turn makes no difference. */
export interface Angle {
  /** Which state it is. */
  readonly index: number;
  /** A full turn: 2π or 360. */
  readonly period: number;
}

/** The whole turns that take `angle` to within half a turn of `center`, in the angle's units. */
export function turnsFrom(center: number, angle: number, period: number): number {
  return period * Math.round((angle - center) / period);
}

/** a − b, the shorter way round in the coordinates that are angles. */
export function difference(
  a: ArrayLike<number>,
  b: ArrayLike<number>,
  angles: readonly Angle[],
): number[] {
  const gaps: number[] = [];
  for (let j = 0; j < a.length; j++) gaps.push(a[j] - b[j]);
  for (const { index, period } of angles) gaps[index] -= turnsFrom(0, gaps[index], period);
  return gaps;
}

export function distance(
  a: ArrayLike<number>,
  b: ArrayLike<number>,
  angles: readonly Angle[],
): number {
  return norm(difference(a, b, angles));
}
