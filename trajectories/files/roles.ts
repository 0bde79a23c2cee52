// What each column is for, where no flag says.

import { InputError } from "../../support/input_error.ts";
import { Casting } from "./casting.ts";
import { pairUp } from "./pairs.ts";
import { plainName } from "./table/names.ts";
import { type Column, numbersIn, placeOf, type Table, textsIn } from "./table/table.ts";
import { fullClock } from "./time/clock.ts";
import { findTime, isOtherClock, isTwin, mayBeMeasured, ownClocks } from "./time/find_time.ts";
import { fractionAfter, fromParts } from "./time/split_times.ts";
import { Trends } from "./time/trends.ts";

/** Columns by name, or by position from 1. */
export interface ColumnOptions {
  /** The states. Default: every column of numbers that has no other role. */
  readonly state?: readonly string[];
  /** The control inputs. */
  readonly inputs?: readonly string[];
  /** The time, or "none" to look for no such column. */
  readonly time?: string;
  /** The column whose value tells the episodes apart. */
  readonly episode?: string;
  /** The columns that hold each row's next state. The rows are then separate transitions. */
  readonly next?: readonly string[];
}

export interface Roles {
  readonly states: readonly Column[];
  readonly inputs: readonly Column[];
  /** One for each state, if the rows are separate transitions. */
  readonly next?: readonly Column[];
  readonly time?: Column;
  /** The channels that have a time column of their own. */
  readonly clocks?: ReadonlyMap<Column, Column>;
  /** A row counter, which shows gaps where there is no time. */
  readonly index?: Column;
  readonly episode?: Column;
  /** Why columns were not taken as states. */
  readonly ignored: readonly { readonly column: Column; readonly reason: string }[];
  readonly notes: readonly string[];
}

const INDEX = /^(index|idx|i|k|n|no\.?|nr\.?|#|id|row|sample|step|frame|tick)$/;
const EPISODE =
  /^(episode|run|trial|traj(ectory)?|experiment|segment|series)([ _]?(id|no|number))?$|^id$/;

/** An episode has two rows or more. A column called only "id" must repeat more than that. */
function isEpisode({ name, values, texts }: Column): boolean {
  if (!EPISODE.test(plainName(name))) return false;
  const most = Math.max(2, values.length / (plainName(name) === "id" ? 3 : 2));
  const labels = new Set<unknown>();
  return values.every((value, row) => labels.add(texts[row] ?? value).size <= most);
}

function whyNoState(
  column: Column,
  table: Table,
  time: Column | undefined,
  trends: Trends,
): string | undefined {
  const numbers = numbersIn(column);
  const name = plainName(column.name);
  if (textsIn(column) > numbers) return "text";
  if (numbers === 0) return "empty";
  if (numbers === 1 && column.values.length > 2) return "filled in one row only";
  if (column.isAside) return "notes beside the data";
  if (isOtherClock(column, time, trends) || (time && isTwin(column, time, trends))) return "a time";
  if (trends.counts(column) || (INDEX.test(name) && trends.rises(column)) || name === "index") {
    return "an index";
  }
  if (table.hasHeader && !column.named) return "unnamed";
  if (trends.risesEvenly(column) && trends.stepsOf(column).length > 3) {
    return "rises evenly, like a time";
  }
}

function checkFirstIsState(table: Table, first: Column | undefined, trends: Trends): void {
  const mayBeTime = first?.position === 1 && !first.named && table.columns.length > 1 &&
    trends.stepsOf(first).every((step) => step > 0);
  if (!mayBeTime) return;
  throw new InputError(
    `${
      placeOf(table, 0, first)
    }: it always rises, so it may be time with uneven steps. Say which with --time 1 or --time none`,
  );
}

/** `remembered` names the time and episode columns to use if the file has them. */
export function assignRoles(
  table: Table,
  options: ColumnOptions,
  remembered: Pick<ColumnOptions, "time" | "episode"> = {},
): Roles {
  const casting = new Casting(table);
  const named = casting.all(options.state, "--state");
  const inputs = casting.all(options.inputs, "--inputs") ?? [];
  const next = casting.all(options.next, "--next");
  const given = options.time === undefined
    ? undefined
    : casting.one("--time", { name: options.time }, () => undefined);
  const episode = casting.one("--episode", {
    name: options.episode,
    remembered: remembered.episode,
  }, (free) => free.find(isEpisode));
  const trends = new Trends(episode);
  const isOpen = options.time === undefined;
  const fractions = table.columns.flatMap((column) =>
    fractionAfter(column, table.columns)?.column ?? []
  );
  const split = isOpen ? fromParts(casting.free()) : undefined;
  const found = isOpen
    ? casting.one(
      "--time",
      { remembered: remembered.time },
      (free) => findTime(free.filter((column) => !fractions.includes(column)), trends),
    )
    : given;
  // Beside a whole clock, a year and a month are only labels.
  const time = split && (!found || split.parts.includes(found)) ? split.time : found;
  const timeParts = [...fractions, ...time === split?.time ? split?.parts ?? [] : []];
  const index = isOpen ? casting.free().find((column) => trends.counts(column)) : undefined;

  const rest = named
    ? []
    : casting.free().filter((column) => !timeParts.includes(column)).map((column) => ({
      column,
      reason: whyNoState(column, table, time, trends),
    }));
  const candidates = named ?? rest.filter(({ reason }) => !reason).map(({ column }) => column);
  if (!named && !time && isOpen && !next) checkFirstIsState(table, candidates[0], trends);
  const states = next ? pairUp(table, candidates, next, named !== undefined) : candidates;
  const clock = time && fullClock(time, table);
  const isPartOfTime = ({ calendar }: Column): boolean =>
    clock !== time && calendar !== undefined && calendar.hasDay !== calendar.hasClock;
  const isDoubtful = time && isOpen && time.name !== remembered.time && mayBeMeasured(time, trends);
  return {
    ...{ states, inputs, next, index, episode },
    time: clock,
    clocks: time && ownClocks(table.columns, { time, channels: [...states, ...inputs] }, trends),
    ignored: [
      ...rest.flatMap(({ column, reason }) =>
        reason && !isPartOfTime(column) ? [{ column, reason }] : []
      ),
      ...candidates.filter((column) => !states.includes(column)).map((column) => ({
        column,
        reason: "it has no column in --next",
      })),
    ],
    notes: [
      ...isDoubtful
        ? [
          `column "${time.name}" rises evenly, and is taken for time. If it is a measurement, name it in --state or --inputs`,
        ]
        : [],
      ...[...named ?? [], ...inputs].filter((column) =>
        !time && isOpen && trends.risesEvenly(column, 1e-3)
      ).map(({ name }) =>
        `column "${name}" rises evenly, like a time, and is modelled as it was asked to be. A number in a flag is a position, from 1`
      ),
    ],
  };
}

/** A table whose columns have their roles. */
export interface Sheet {
  readonly table: Table;
  readonly roles: Roles;
}
