// What each column is for, where no flag says.

import { median } from "../../numerics/statistics/descriptive.ts";
import { InputError } from "../../support/input_error.ts";
import { columnsNamed, findColumn, plainName } from "./find_column.ts";
import { type Column, placeOf, type Table } from "./table.ts";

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
}

export interface Roles {
  readonly states: readonly Column[];
  readonly inputs: readonly Column[];
  readonly time?: Column;
  /** A row counter, which shows gaps where there is no time. */
  readonly index?: Column;
  readonly episode?: Column;
  /** Why columns were not taken as states. */
  readonly ignored: readonly { readonly column: Column; readonly reason: string }[];
}

const TIME =
  /^((elapsed|sim|rel|unix)[ _]?)?(time(stamp)?|date(time)?|zeit|temps|tempo|tiempo|elapsed|epoch)([ _](s|sec|ms|us|ns|min|h))?$/;
/** These can also be a temperature or a unit, so the values must agree. */
const PERHAPS_TIME =
  /^(t|t_?(s|ms|us)|ts|years?|months?|days?|hours?|minutes?|sec(ond)?s?|millis|micros|ms)$/;
const INDEX = /^(index|idx|i|k|n|no\.?|nr\.?|#|id|row|sample|step|frame|tick)$/;
const EPISODE =
  /^(episode|run|trial|traj(ectory)?|experiment|segment|series)([ _]?(id|no|number))?$|^id$/;

function stepsOf({ values }: Column): number[] {
  const steps: number[] = [];
  for (let i = 1; i < Math.min(values.length, 5000); i++) steps.push(values[i] - values[i - 1]);
  return steps.filter((step) => !Number.isNaN(step));
}

/** Whether all but a few steps pass, the few being gaps and resets. */
function mostSteps(column: Column, test: (step: number, typical: number) => boolean): boolean {
  const steps = stepsOf(column);
  const typical = median(steps);
  return steps.length > 1 &&
    steps.filter((step) => test(step, typical)).length >= 0.75 * steps.length;
}

const rises = (column: Column): boolean => mostSteps(column, (step) => step > 0);
const counts = (column: Column): boolean => mostSteps(column, (step) => step === 1);

/** The first column is where time usually stands, so it may have jitter. Others must be exact. */
function risesEvenly(column: Column): boolean {
  const jitter = column.position === 1 ? 0.1 : 1e-3;
  return mostSteps(column, (step, typical) => Math.abs(step - typical) < jitter * typical);
}

function numbersIn({ values }: Column): number {
  return values.reduce((count, value) => count + Number(!Number.isNaN(value)), 0);
}

function findTime(free: readonly Column[]): Column | undefined {
  const neverFalls = (column: Column): boolean =>
    mostSteps(column, (step) => step >= 0) && stepsOf(column).some((step) => step > 0);
  const times = free.filter((column) =>
    column.origin !== undefined || TIME.test(plainName(column.name)) ||
    (PERHAPS_TIME.test(plainName(column.name)) &&
      neverFalls(column))
  ).filter((column) =>
    numbersIn(column) + column.texts.size > Math.min(1, column.values.length - 1)
  );
  // Beside a date, the time of day or the seconds tell the rows apart.
  return times.find(risesEvenly) ?? times.find(rises) ?? times[0] ??
    free.find((column) => risesEvenly(column) && !counts(column));
}

function whyNoState(column: Column, table: Table): string | undefined {
  const numbers = numbersIn(column);
  const name = plainName(column.name);
  if (column.texts.size > numbers) return "text";
  if (numbers === 0) return "empty";
  if (numbers === 1 && column.values.length > 2) return "filled in one row only";
  if (column.origin !== undefined || TIME.test(name)) return "a time";
  if (counts(column) || (INDEX.test(name) && rises(column)) || name === "index") return "an index";
  if (table.hasHeader && !column.named) return "unnamed";
  if (risesEvenly(column) && stepsOf(column).length > 3) return "rises evenly, like a time";
}

/** `remembered` names the time and episode columns to use if the file has them. */
export function assignRoles(
  table: Table,
  options: ColumnOptions,
  remembered: Pick<ColumnOptions, "time" | "episode"> = {},
): Roles {
  const flagged = new Map<Column, string>();
  const take = (name: string, flag: string): Column => {
    const column = findColumn(table, name, flag);
    if (flagged.has(column)) {
      throw new InputError(
        `${table.file}: column "${column.name}" is given to both ${
          flagged.get(column)
        } and ${flag}`,
      );
    }
    flagged.set(column, flag);
    return column;
  };
  const states = options.state?.map((name) => take(name, "--state"));
  const inputs = options.inputs?.map((name) => take(name, "--inputs")) ?? [];
  const free = (): Column[] => table.columns.filter((column) => !flagged.has(column));
  const single = (
    role: "time" | "episode",
    detect: () => Column | undefined,
  ): Column | undefined => {
    const name = options[role];
    if (name === "none" && columnsNamed(table, name).length === 0) return;
    if (name !== undefined) return take(name, `--${role}`);
    const column = free().find((column) => column.named && column.name === remembered[role]) ??
      detect();
    if (column) flagged.set(column, role);
    return column;
  };
  const timeFirst = options.time !== undefined ? single("time", () => undefined) : undefined;
  const episode = single("episode", () =>
    free().find((column) => {
      const distinct = new Set([...column.values, ...column.texts.values()]).size;
      return EPISODE.test(plainName(column.name)) &&
        distinct <= Math.max(2, column.values.length / 3);
    }));
  const time = options.time !== undefined ? timeFirst : single("time", () => findTime(free()));
  const index = options.time === undefined ? free().find(counts) : undefined;
  if (states) return { states, inputs, time, index, episode, ignored: [] };

  const rest = free().map((column) => ({ column, reason: whyNoState(column, table) }));
  const [first] = rest.filter(({ reason }) => !reason).map(({ column }) => column);
  if (
    first?.position === 1 && !first.named && !time && options.time === undefined &&
    table.columns.length > 1 && stepsOf(first).every((step) => step > 0)
  ) {
    throw new InputError(
      `${
        placeOf(table, 0, first)
      }: it always rises, so it may be time with uneven steps. Say which with --time 1 or --time none`,
    );
  }
  return {
    states: rest.filter(({ reason }) => !reason).map(({ column }) => column),
    ignored: rest.flatMap(({ column, reason }) => reason ? [{ column, reason }] : []),
    ...{ inputs, time, index, episode },
  };
}
