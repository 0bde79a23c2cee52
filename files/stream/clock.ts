// The times of rows that come one by one.

import { DAY, later } from "../../model/inputs/calendar.ts";
import type { Layout } from "../../model/layout.ts";
import { describe } from "../../support/describe.ts";
import { InputError, Question } from "../../support/input_error.ts";
import { type DecimalMark, parseNumber } from "../table/cells.ts";
import { epochUnitOf } from "../time/clock.ts";
import { type DateOrder, fractionOf, offsetOf, parseStamp, secondsOf } from "../time/stamps.ts";

export interface Moment {
  /** In the unit of the model's step. */
  readonly time: number;
  /** In seconds since 1970 on the plant's own clock, if it is a date. */
  readonly date?: number;
  /** Set for a time of day that has no date, and so starts again at midnight. */
  readonly wraps?: boolean;
}

/** A spreadsheet counts days, and this is its number for the start of 1970. */
const SERIAL_1970 = 25_569;

export function momentOf(
  text: string,
  { dt, columns }: Layout,
  mark: DecimalMark,
  order?: DateOrder,
): Moment {
  const { reading } = columns ?? {};
  const value = parseNumber(text, mark);
  const stamp = Number.isNaN(value) ? parseStamp(text) : undefined;
  if (stamp) {
    const known = order ?? reading?.dateOrder;
    if (stamp.first && !known) {
      throw new Question(
        `the model does not know the order of day and month in ${
          describe(text)
        }. Give --date-order`,
        { asks: ["dateOrder"] },
      );
    }
    const time = secondsOf(stamp, known ?? "ymd") + fractionOf(stamp);
    const wraps = !(stamp.year ?? stamp.first);
    if (!Number.isNaN(time)) {
      return { time, wraps, date: wraps ? undefined : time + offsetOf(stamp) };
    }
  }
  if (Number.isNaN(value)) throw new InputError(`expected a time, found ${describe(text)}`);
  const { perSecond } = epochUnitOf({ values: Float64Array.of(value) }) ?? {};
  const date = perSecond ? value / perSecond : columns?.calendar && (value - SERIAL_1970) * DAY;
  return { time: reading?.dt && reading.ownStep ? value * dt / reading.ownStep : value, date };
}

/** What a column may count in a unit of the model's step: its own, parts of a second, or days. */
const UNITS = [1, 1e3, 1e6, 1e9, 1 / DAY];

/** Tells how many of the model's steps lie between each row and the one before. */
export class StepCounter {
  #last?: Moment;
  #unit?: number;

  constructor(readonly layout: Layout) {}

  restart(): void {
    this.#last = undefined;
  }

  /**
   * It is Infinity for the first row, and where time runs backwards. A row that comes too soon is
   * refused.
   */
  stepsTo(moment: Moment): number {
    const { dt, columns } = this.layout;
    const last = this.#last;
    let passed = moment.time - (last?.time ?? Infinity);
    if (moment.wraps && passed < -DAY / 2) passed += DAY;
    if (passed > 0) {
      const misfit = (unit: number): number => Math.abs(Math.log(passed / unit / dt));
      this.#unit ??= UNITS.reduce((best, unit) => misfit(unit) < misfit(best) ? unit : best);
    }
    const isNext = last?.date !== undefined &&
      moment.date === later(last.date, dt, columns?.reading?.daysOff);
    const steps = isNext ? 1 : passed < 0 ? Infinity : Math.round(passed / (this.#unit ?? 1) / dt);
    if (steps === 0) {
      throw new InputError(
        `it comes less than half of the model's step, ${dt}, after the row before`,
      );
    }
    this.#last = moment;
    return steps;
  }
}
