// Cuts a table's rows into stretches of even steps.

import { mean, median } from "../../numerics/statistics/descriptive.ts";
import { describe } from "../../support/describe.ts";
import { groupBy } from "../../support/group_by.ts";
import { Question } from "../../support/input_error.ts";
import type { Roles, Sheet } from "../roles.ts";
import { type Column, firstText, placeOf, type Table } from "../table/table.ts";
import { runsOf } from "./channel.ts";
import { roundedStretches } from "./coarse_stamps.ts";
import { withoutEventRows } from "./event_rows.ts";

export interface Segments {
  /** The rows of each stretch, with `NO_ROW` where one is missing. */
  readonly stretches: number[][];
  /** Undefined without a time column. */
  readonly dt?: number;
  readonly gaps: number;
  readonly resets: number;
  /** Rows that belong nowhere, because their time is missing. */
  readonly untimed: number;
  /** Rows that a solver added between the steps. */
  readonly events: number;
  /** What the times are rounded to, where that makes even steps look uneven. */
  readonly tick?: number;
}

/** A step within this share of the typical one is regular. */
export const JITTER = 0.25;
/** A step of this many typical ones has skipped a row. */
const GAP = 1.5;
/**
 * So many missing rows in turn, or blank inputs, are bridged. A longer guess would teach too much.
 */
export const MOST_BRIDGED = 5;
export const NO_ROW = -1;
/** With more gaps than this share of the steps, the steps are uneven. */
const MOST_GAPS = 0.25;
/** Over this many steps jitter averages out, and a change of rate by this share shows. */
const RATE = { steps: 50, change: 0.05 };

const short = (value: number): number => Number(value.toPrecision(4));

/** A round step near the usual one, to resample at. */
export function roundStep(typical: number): number {
  return roundWithin(typical, 0.2 * typical);
}

/** Where a logger has several rates, its usual step would make far more rows than were measured. */
function advisedStep({ values }: Column, typical: number): number {
  const times = values.filter((time) => !Number.isNaN(time));
  const steps = runsOf({ times, values: times }, typical)
    .flatMap((run) => Array.from(run.times.subarray(1), (time, k) => time - run.times[k]))
    .filter((step) => step >= 0);
  return roundStep(Math.max(typical, mean(steps) || 0));
}

function unevenSteps(place: string, fault: string, resample: number): Question {
  return new Question(
    `${place}: uneven steps: ${fault}. Give --resample ${resample} to put the rows on an even grid, or --time none if this is not time. --dt suits only rows that are truly even, with a wrong clock`,
    { answers: [{ resample }, { time: "none" }] },
  );
}

/** Rows by episode. An empty cell continues the episode above it. */
export function groupRows(table: Table, { episode, time }: Roles): number[][] {
  const runs: { label: unknown; rows: number[] }[] = [];
  let label: unknown;
  let restart = 0;
  table.lines.forEach((_, row) => {
    const value = episode?.texts[row] ?? episode?.values[row];
    if (value !== undefined && !Number.isNaN(value)) label = value;
    restart += Number(table.restarts.has(row));
    const key = episode ? `${restart} ${label}` : restart;
    if (runs.at(-1)?.label !== key) runs.push({ label: key, rows: [] });
    runs.at(-1)!.rows.push(row);
  });
  // Episodes can be interleaved. Without a time, only strict alternation shows that.
  if (!time && runs.length < table.lines.length / 2) return runs.map(({ rows }) => rows);
  return [...groupBy(runs, ({ label }) => label).values()].map((parts) =>
    parts.length === 1 ? parts[0].rows : parts.flatMap(({ rows }) => rows)
  );
}

/** The number with the fewest digits within `doubt` of a value. */
export function roundWithin(value: number, doubt: number): number {
  for (let digits = 1; digits < 12; digits++) {
    if (Math.abs(Number(value.toPrecision(digits)) - value) <= doubt) {
      return Number(value.toPrecision(digits));
    }
  }
  return Number(value.toPrecision(12));
}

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
      jitter = Math.max(jitter, Math.abs(values[rows[k]] - values[rows[k - 1]] - typical) || 0);
    }
  }
  const dt = span / steps;
  for (const rows of stretches) {
    for (let k = RATE.steps; k < rows.length; k += RATE.steps) {
      const local = (values[rows[k]] - values[rows[k - RATE.steps]]) / RATE.steps;
      if (!(Math.abs(local / dt - 1) > RATE.change)) continue;
      const fault = `about ${short(local)} here, and ${short(dt)} overall`;
      throw unevenSteps(placeOf(table, rows[k], time), fault, advisedStep(time, typical));
    }
  }
  return roundWithin(dt, 2 * jitter * Math.sqrt(stretches.length) / steps);
}

/** Refuses a time column with a cell that is no time, or with dates that can be read two ways. */
export function checkClock(table: Table, clock: Column): void {
  const row = firstText(clock);
  const { order, rivals = [], isAmbiguous } = clock.calendar ?? {};
  if (row >= 0) {
    const reading = order ? ` in the order ${order}` : "";
    throw new Question(
      `${placeOf(table, row, clock)}: expected a number or a date${reading}, found ${
        describe(clock.texts[row])
      }. Correct it, leave it out with --rows, or give --dt`,
      { asks: ["dt"] },
    );
  }
  if (!isAmbiguous) return;
  throw new Question(
    `${placeOf(table, 0, clock)}: the dates do not show which number is the day. Say so with ${
      [order, ...rivals].map((one) => `--date-order ${one}`).join(" or ")
    }`,
    { answers: [order, ...rivals].map((dateOrder) => ({ dateOrder })) },
  );
}

/** How many steps there are within these groups of rows, how many go forward, and their median. */
export function paceWithin(
  groups: readonly (readonly number[])[],
  { values }: Column,
): { steps: number; forward: number; typical: number } {
  const steps = groups.reduce((sum, { length }) => sum + Math.max(0, length - 1), 0);
  const lengths = new Float64Array(steps);
  let forward = 0;
  for (const rows of groups) {
    for (let k = 1; k < rows.length; k++) {
      const step = values[rows[k]] - values[rows[k - 1]];
      if (step > 0) lengths[forward++] = step;
    }
  }
  return { steps, forward, typical: median(lengths.subarray(0, forward)) };
}

/** With `assumeEven`, the user has given the step, and time only shows gaps and resets. */
export function findSegments(
  { table, roles }: Sheet,
  { assumeEven, bridges }: { assumeEven: boolean; bridges: boolean },
): Segments {
  const groups = groupRows(table, roles);
  const whole = { stretches: groups, gaps: 0, resets: 0, untimed: 0, events: 0 };
  const clock = roles.time ?? roles.index;
  const strict = !assumeEven && clock === roles.time;
  if (!clock || (!strict && firstText(clock) >= 0)) return whole;
  if (strict) checkClock(table, clock);
  const { values } = clock;
  const dated = values.includes(NaN)
    ? groups.map((rows) => rows.filter((row) => !Number.isNaN(values[row])))
    : groups;
  const countOf = (parts: number[][]): number => parts.reduce((sum, { length }) => sum + length, 0);
  const untimed = table.lines.length - countOf(dated);
  const rounded = clock === roles.time &&
    roundedStretches(dated, values, paceWithin(dated, clock).typical);
  if (rounded) {
    const { stretches, tick, step, doubt } = rounded;
    const gaps = stretches.length - dated.filter(({ length }) => length > 0).length;
    return {
      ...whole,
      stretches,
      gaps,
      untimed,
      tick,
      dt: strict ? roundWithin(step, doubt) : undefined,
    };
  }
  const timed = clock === roles.time
    ? dated.map((rows) => withoutEventRows(rows, clock, roles.states))
    : dated;
  const { steps, forward, typical } = paceWithin(timed, clock);
  if (steps === 0) return whole;
  if (!strict && forward < steps / 2) return whole;

  const stretches: number[][] = [];
  const gaps: number[] = [];
  let resets = 0;
  for (const rows of timed) {
    rows.forEach((row, k) => {
      const step = values[row] - values[rows[k - 1]];
      const where = (): string => placeOf(table, row, clock);
      if (
        step < 0 && clock === roles.time && (roles.episode || forward < steps / 2)
      ) {
        const remedy = roles.episode
          ? ` inside an episode of "${roles.episode.name}". Sort the rows, or give --episode none to start a new one at each reset`
          : ". Sort the rows, oldest first";
        throw new Question(`${where()}: time runs backwards${remedy}`, {
          answers: roles.episode ? [{ episode: "none" }] : [],
        });
      }
      if (step === 0 && strict) {
        const resample = advisedStep(clock, typical || 1);
        throw new Question(
          `${where()}: the time repeats. Remove the row, name the column that tells such rows apart with --pivot or --episode, or give --resample ${resample} or --dt`,
          { answers: [{ resample }] },
        );
      }
      const missing = Math.round(step / typical) - 1;
      const isOnGrid = Math.abs(step / typical - 1 - missing) <= JITTER;
      if (bridges && isOnGrid && missing >= 1 && missing <= MOST_BRIDGED) {
        return stretches.at(-1)!.push(...Array<number>(missing).fill(NO_ROW), row);
      }
      if (step >= GAP * typical) gaps.push(row);
      else if (step < 0) resets++;
      else if (strict && Math.abs(step - typical) > JITTER * typical) {
        throw unevenSteps(
          where(),
          `${short(step)} here, and mostly ${short(typical)}`,
          advisedStep(clock, typical),
        );
      }
      if (!(step >= 0 && step < GAP * typical)) stretches.push([]);
      stretches.at(-1)!.push(row);
    });
  }
  if (gaps.length > Math.max(2, MOST_GAPS * steps)) {
    if (!strict) return whole;
    const fault = `${gaps.length} of ${steps} are longer than ${short(typical)}, as here`;
    throw unevenSteps(placeOf(table, gaps[0], clock), fault, advisedStep(clock, typical));
  }
  return {
    stretches,
    gaps: gaps.length,
    resets,
    untimed,
    events: countOf(dated) - countOf(timed),
    dt: strict ? meanStep(table, clock, stretches, typical) : undefined,
  };
}
