import type { Column } from "../table/table.ts";

/** A solver's output times are exact to this share of a step. */
const EXACT = 1e-3;
const SAMPLED = 5000;

/** The step that occurs most often, to four digits. */
function commonestStep(rows: readonly number[], times: Float64Array): number {
  const counts = new Map<number, number>();
  for (let k = 1; k < Math.min(rows.length, SAMPLED); k++) {
    const step = Number((times[rows[k]] - times[rows[k - 1]]).toPrecision(4));
    if (step > 0) counts.set(step, (counts.get(step) ?? 0) + 1);
  }
  return [...counts].reduce((a, b) => b[1] > a[1] ? b : a, [NaN, 0])[0];
}

/**
 * A solver writes its even steps, and more rows at each event. If the rows hold such a grid without
 * a hole, this gives the grid alone. Of two rows at one time it keeps the one after the event.
 */
export function withoutEventRows(
  rows: number[],
  { values: times }: Column,
  states: readonly Column[],
): number[] {
  const step = commonestStep(rows, times);
  const isShort = (row: number, k: number): boolean =>
    Math.abs(times[row] - times[rows[k - 1]]) < (1 - EXACT) * step;
  if (!rows.some(isShort)) return rows;
  const kept = rows.slice(0, 1);
  let isInside = false;
  for (let k = 1; k < rows.length; k++) {
    const row = rows[k];
    const last = kept[kept.length - 1];
    const progress = (times[row] - times[last]) / step;
    if (Math.abs(progress) <= EXACT) {
      // Some state is continuous across an event. Two readings that all differ are a fault.
      if (!states.some(({ values }) => values[row] === values[last])) return rows;
      kept[kept.length - 1] = row;
    } else if (progress > 0 && progress < 1 - EXACT) isInside = true;
    else if (
      Math.abs(progress - 1) <= EXACT || (!isInside && times[rows[k - 1]] !== times[rows[k - 2]])
    ) {
      kept.push(row);
      isInside = false;
    } else return rows;
  }
  // Jitter leaves steps that are not the grid's.
  const even = kept.filter((row, k) =>
    Math.abs((times[row] - times[kept[k - 1]]) / step - 1) <= EXACT
  );
  return even.length >= 0.9 * (kept.length - 1) && even.length > 2 ? kept : rows;
}
