// A logger that writes every 1.05 s and stamps whole seconds seems to skip a row in twenty. Its
// stamps lie within one tick of a straight line, and those around rows that were lost do not.

import { pow } from "../../numerics/elementary.ts";
import { median } from "../../numerics/statistics/descriptive.ts";

/** Rows that were lost at random may pass for fewer odd steps than this. */
const FEWEST_ODD_STEPS = 5;
/** With so many ticks in a step, the rounding is within the jitter that any clock is allowed. */
const FINE = 5;
/** The width of the band around the line, in ticks. The line is only fitted, so it is over 1. */
const BAND = 1.2;

/** A minute, or a power of ten. */
function tickNear(difference: number): number | undefined {
  const decimal = Number(`1e${Math.round(Math.log10(difference))}`);
  return [decimal, 60].find((tick) => Math.abs(difference / tick - 1) < 0.01);
}

/** The least-squares line through some rows' stamps. */
function lineThrough(rows: readonly number[], stamps: Float64Array): (k: number) => number {
  const middle = (rows.length - 1) / 2;
  const mean = rows.reduce((sum, row) => sum + (stamps[row] - stamps[rows[0]]), 0) / rows.length +
    stamps[rows[0]];
  const moment = rows.reduce((sum, row, k) => sum + (k - middle) * (stamps[row] - mean), 0);
  const slope = rows.length > 1 ? 12 * moment / (pow(rows.length, 3) - rows.length) : 0;
  return (k) => mean + slope * (k - middle);
}

function isWithinTick(rows: readonly number[], stamps: Float64Array, tick: number): boolean {
  const line = lineThrough(rows, stamps);
  const offsets = rows.map((row, k) => stamps[row] - line(k));
  return offsets.reduce((a, b) => Math.max(a, b)) - offsets.reduce((a, b) => Math.min(a, b)) <=
    BAND * tick;
}

/**
 * The even stretches of rows whose stamps are rounded to a coarse tick. Undefined if they are not.
 */
export function roundedStretches(
  groups: readonly (readonly number[])[],
  stamps: Float64Array,
  typical: number,
): { stretches: number[][]; tick: number; step: number; doubt: number } | undefined {
  const steps = groups.flatMap((rows) =>
    rows.slice(1).map((row, k) => stamps[row] - stamps[rows[k]])
  );
  const odd = steps.filter((step) => step > 0 && Math.abs(step / typical - 1) > 0.9 / FINE);
  const other = median(odd);
  const tick = odd.length >= FEWEST_ODD_STEPS ? tickNear(Math.abs(other - typical)) : undefined;
  if (!tick || steps.includes(0)) return;
  const isUsual = (step: number): boolean =>
    [typical, other].some((usual) => Math.abs(step - usual) < 0.01 * tick);
  const stretches: number[][] = [];
  for (const rows of groups) {
    rows.forEach((row, k) => {
      if (!isUsual(stamps[row] - stamps[rows[k - 1]])) stretches.push([]);
      stretches.at(-1)!.push(row);
    });
  }
  const usual = steps.filter(isUsual);
  const cuts = stretches.length - groups.length;
  if (cuts > odd.length / 2 || !stretches.every((rows) => isWithinTick(rows, stamps, tick))) return;
  const step = usual.reduce((sum, own) => sum + own) / usual.length;
  return { stretches, tick, step, doubt: tick * Math.sqrt(stretches.length) / usual.length };
}
