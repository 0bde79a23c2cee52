// Cuts a table's rows into stretches of even steps.

import { median } from "../../numerics/statistics/descriptive.ts";
import { describe } from "../../support/describe.ts";
import { groupBy } from "../../support/group_by.ts";
import { InputError } from "../../support/input_error.ts";
import type { Roles } from "./roles.ts";
import { type Column, placeOf, type Table } from "./table.ts";

export interface Segments {
  /** The rows of each stretch. */
  readonly stretches: number[][];
  /** Undefined without a time column. */
  readonly dt?: number;
  readonly gaps: number;
  readonly resets: number;
  /** Rows that belong nowhere, because their time is missing. */
  readonly untimed: number;
}

/** A step within this share of the typical one is regular. */
const JITTER = 0.25;
/** A step of this many typical ones has skipped a row. */
const GAP = 1.5;
/** With more gaps than this share of the steps, the steps are uneven. */
const MOST_GAPS = 0.25;
/** Over this many steps jitter averages out, and a change of rate by this share shows. */
const RATE = { steps: 50, change: 0.05 };

const SETTLE =
  "Resample the file, give --dt to take its rows as evenly spaced, or --time none if this is not time";

/** Rows by episode. An empty cell continues the episode above it. */
function groupRows(table: Table, { episode, time }: Roles): number[][] {
  const runs: { label: unknown; rows: number[] }[] = [];
  let label: unknown;
  let restart = 0;
  table.lines.forEach((_, row) => {
    const value = episode?.texts.get(row) ?? episode?.values[row];
    if (value !== undefined && !Number.isNaN(value)) label = value;
    restart += Number(table.restarts.has(row));
    const key = episode ? `${restart} ${label}` : restart;
    if (runs.at(-1)?.label !== key) runs.push({ label: key, rows: [] });
    runs.at(-1)!.rows.push(row);
  });
  // Episodes can be interleaved. Without a time, only strict alternation shows that.
  if (!time && runs.length < table.lines.length / 2) return runs.map(({ rows }) => rows);
  return [...groupBy(runs, ({ label }) => label).values()].map((parts) =>
    parts.flatMap(({ rows }) => rows)
  );
}

/** The number with the fewest digits within `doubt` of a value. */
function roundWithin(value: number, doubt: number): number {
  for (let digits = 1; digits < 12; digits++) {
    if (Math.abs(Number(value.toPrecision(digits)) - value) <= doubt) {
      return Number(value.toPrecision(digits));
    }
  }
  return Number(value.toPrecision(12));
}

const short = (value: number): number => Number(value.toPrecision(4));

/** The mean step within the stretches. Throws if the rate changes. */
function meanStep(table: Table, time: Column, stretches: number[][], typical: number): number {
  const { values } = time;
  let span = 0;
  let steps = 0;
  let jitter = 0;
  for (const rows of stretches) {
    span += values[rows.at(-1)!] - values[rows[0]];
    steps += rows.length - 1;
    for (let k = 1; k < rows.length; k++) {
      jitter = Math.max(jitter, Math.abs(values[rows[k]] - values[rows[k - 1]] - typical));
    }
  }
  const dt = span / steps;
  for (const rows of stretches) {
    for (let k = RATE.steps; k < rows.length; k += RATE.steps) {
      const local = (values[rows[k]] - values[rows[k - RATE.steps]]) / RATE.steps;
      if (Math.abs(local / dt - 1) <= RATE.change) continue;
      throw new InputError(
        `${placeOf(table, rows[k], time)}: uneven steps: about ${short(local)} here, and ${
          short(dt)
        } overall. ${SETTLE}`,
      );
    }
  }
  return roundWithin(dt, 2 * jitter * Math.sqrt(stretches.length) / steps);
}

/** With `assumeEven`, the user has given the step, and time only shows gaps and resets. */
export function findSegments(table: Table, roles: Roles, assumeEven: boolean): Segments {
  const groups = groupRows(table, roles);
  const whole = { stretches: groups, gaps: 0, resets: 0, untimed: 0 };
  const clock = roles.time ?? roles.index;
  const strict = !assumeEven && clock === roles.time;
  if (!clock || (!strict && clock.texts.size > 0)) return whole;
  for (const [row, text] of clock.texts) {
    throw new InputError(
      `${placeOf(table, row, clock)}: expected a number or an ISO timestamp, found ${
        describe(text)
      }. Correct it, leave it out with --rows, or give --dt`,
    );
  }
  const { values } = clock;
  const timed = groups.map((rows) => rows.filter((row) => !Number.isNaN(values[row])));
  const steps = timed.flatMap((rows) =>
    rows.slice(1).map((row, k) => values[row] - values[rows[k]])
  );
  if (steps.length === 0) return whole;
  const forward = steps.filter((step) => step > 0);
  const typical = median(forward);
  if (!strict && forward.length < steps.length / 2) return whole;

  const stretches: number[][] = [];
  const gaps: number[] = [];
  let resets = 0;
  for (const rows of timed) {
    rows.forEach((row, k) => {
      const step = values[row] - values[rows[k - 1]];
      const where = (): string => placeOf(table, row, clock);
      if (
        step < 0 && clock === roles.time && (roles.episode || forward.length < steps.length / 2)
      ) {
        const remedy = roles.episode
          ? ` inside an episode of "${roles.episode.name}". Sort the rows, or give --episode none to start a new one at each reset`
          : ". Sort the rows, oldest first";
        throw new InputError(`${where()}: time runs backwards${remedy}`);
      }
      if (step === 0 && strict) {
        throw new InputError(
          `${where()}: the time repeats. Remove the row, name the column that tells such rows apart with --episode, or give --dt`,
        );
      }
      if (step >= GAP * typical) gaps.push(row);
      else if (step < 0) resets++;
      else if (strict && Math.abs(step - typical) > JITTER * typical) {
        throw new InputError(
          `${where()}: uneven steps: ${short(step)} here, and mostly ${short(typical)}. ${SETTLE}`,
        );
      }
      if (!(step >= 0 && step < GAP * typical)) stretches.push([]);
      stretches.at(-1)!.push(row);
    });
  }
  if (gaps.length > Math.max(2, MOST_GAPS * steps.length)) {
    if (!strict) return whole;
    throw new InputError(
      `${
        placeOf(table, gaps[0], clock)
      }: uneven steps: ${gaps.length} of ${steps.length} are longer than ${
        short(typical)
      }, as here. ${SETTLE}`,
    );
  }
  const untimed = table.lines.length - timed.flat().length;
  return {
    stretches,
    gaps: gaps.length,
    resets,
    untimed,
    dt: strict ? meanStep(table, clock, stretches, typical) : undefined,
  };
}
