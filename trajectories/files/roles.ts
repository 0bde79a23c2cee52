// What each column is for, where no flag says.

import { InputError } from "../../support/input_error.ts";
import { pairUp } from "./pairs.ts";
import { columnsNamed, findColumn, findColumns } from "./table/find_column.ts";
import { plainName } from "./table/names.ts";
import { type Column, numbersIn, placeOf, type Table, textsIn } from "./table/table.ts";
import { fullClock } from "./time/clock.ts";
import { findTime, isOtherClock, isTwin, mayBeMeasured, ownClocks } from "./time/find_time.ts";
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

/** Hands out a table's columns, each to one role. */
class Casting {
  readonly #flags = new Map<Column, string>();

  constructor(readonly table: Table) {}

  free(): Column[] {
    return this.table.columns.filter((column) => !this.#flags.has(column));
  }

  take(column: Column, flag: string): Column {
    const earlier = this.#flags.get(column);
    if (earlier) {
      throw new InputError(
        `${this.table.file}: column "${column.name}" is given to both ${earlier} and ${flag}`,
      );
    }
    this.#flags.set(column, flag);
    return column;
  }

  all(names: readonly string[] | undefined, flag: string): Column[] | undefined {
    return names?.flatMap((name) => findColumns(this.table, name, flag))
      .map((column) => this.take(column, flag));
  }

  /** The column that is named, or else the `remembered` one, or else what `detect` finds. */
  one(
    flag: string,
    { name, remembered }: { name?: string; remembered?: string },
    detect: (free: Column[]) => Column | undefined,
  ): Column | undefined {
    const isKnown = (text: string): boolean => columnsNamed(this.table, text).length > 0;
    if (name === "none" && !isKnown(name)) return;
    // Of "date,time" one is enough, since the other is joined to it.
    const column = name !== undefined
      ? findColumn(this.table, isKnown(name) ? name : name.split(",").at(-1)!, flag)
      : this.free().find((column) =>
        column.name === remembered &&
        (column.named || !this.table.hasHeader || column.position === 1)
      ) ??
        detect(this.free());
    return column && this.take(column, flag);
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
  const time = isOpen
    ? casting.one("--time", { remembered: remembered.time }, (free) => findTime(free, trends))
    : given;
  const index = isOpen ? casting.free().find((column) => trends.counts(column)) : undefined;

  const rest = named
    ? []
    : casting.free().map((column) => ({ column, reason: whyNoState(column, table, time, trends) }));
  const found = named ?? rest.filter(({ reason }) => !reason).map(({ column }) => column);
  if (!named && !time && isOpen && !next) checkFirstIsState(table, found[0], trends);
  const states = next ? pairUp(table, found, next, named !== undefined) : found;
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
      ...found.filter((column) => !states.includes(column)).map((column) => ({
        column,
        reason: "it has no column in --next",
      })),
    ],
    notes: isDoubtful
      ? [
        `column "${time.name}" rises evenly, and is taken for time. If it is a measurement, name it in --state or --inputs`,
      ]
      : [],
  };
}

/** A table whose columns have their roles. */
export interface Sheet {
  readonly table: Table;
  readonly roles: Roles;
}
