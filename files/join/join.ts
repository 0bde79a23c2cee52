// Channels with times of their own, as one table on an even grid.

import { median } from "../../numerics/statistics/descriptive.ts";
import { countOf } from "../../support/describe.ts";
import { groupBy } from "../../support/group_by.ts";
import { InputError } from "../../support/input_error.ts";
import { joined } from "../../support/typed_arrays.ts";
import type { Note } from "../notes.ts";
import type { CsvOptions } from "../options.ts";
import { namesText } from "../prepare/blanks.ts";
import { columnsNamed } from "../table/find_column.ts";
import { type Account, checkSize, type Column, type Table, tooFewRows } from "../table/table.ts";
import { JITTER, MOST_BRIDGED, roundStep, roundWithin } from "../time/segments.ts";
import type { Logged } from "./logs.ts";
import {
  type Cells,
  cellsOn,
  type Channel,
  channelOf,
  type Grid,
  placeOn,
  type Reading,
} from "./readings.ts";

/** Inputs that are logged more often than a state make at most this many rows for each of its. */
const MOST_FINER = 12;

/** Times may be exact to this share of a step, and no better. */
const EXACT = 1e-3;

/** The step of the clock that a channel's readings keep to, even if it skips most ticks. */
function tickOf({ readings, typical, isPeriodic }: Channel): number | undefined {
  const steps = readings.slice(1).map(({ time }, k) => time - readings[k].time).filter((step) =>
    step > 0
  );
  const tick = isPeriodic ? typical : steps.reduce((a, b) => Math.min(a, b), Infinity);
  const fitting = steps.filter((step) =>
    Math.abs(step / tick - Math.round(step / tick)) < JITTER / 2 ||
    isPeriodic && Math.abs(step / tick - 1) < JITTER
  );
  if (!isPeriodic && !(steps.length > 2 && fitting.length === steps.length)) return;
  const ticks = fitting.reduce((sum, step) => sum + Math.round(step / tick), 0);
  const mean = fitting.reduce((sum, step) => sum + step, 0) / ticks;
  const jitter = median(fitting.map((step) => Math.abs(step - mean * Math.round(step / tick))));
  return roundWithin(mean, 4 * jitter / Math.sqrt(ticks) + EXACT * EXACT * mean);
}

/** That of the fastest state, or of a faster input with a clock of its own. */
function stepOf(channels: readonly Channel[]): number {
  const states = channels.filter(({ isInput }) => !isInput);
  const ofStates = Math.min(
    ...(states.length > 0 ? states : channels).map((one) => tickOf(one) ?? roundStep(one.typical)),
  );
  const finer = channels.filter(({ isInput, isPeriodic }) => isInput && isPeriodic).map((one) =>
    tickOf(one)!
  )
    .filter((tick) => tick < (1 - JITTER) * ofStates && MOST_FINER * tick >= ofStates);
  return Math.min(ofStates, ...finer);
}

/**
 * Where every channel is silent for longer than any that keeps a pace would be, there are no rows.
 */
function gridOf(channels: readonly Channel[], step: number, file: string): Grid {
  const [first] = channels.toSorted((a, b) =>
    Number(a.isInput) - Number(b.isInput) || a.typical - b.typical
  );
  const line = { start: first.readings[0].time, step };
  const reached = Float64Array.from(
    channels.flatMap(({ readings }) => readings.map(({ time }) => Math.round(placeOn(line, time)))),
  ).sort();
  const paces = channels.filter(({ isInput }) => !isInput).map(({ typical, isOnChange }) =>
    isOnChange ? Infinity : typical
  );
  const longest = (1 + MOST_BRIDGED) * Math.max(step, Math.min(...paces)) / step;
  const rowsUpTo = (k: number): number =>
    k > 0 && reached[k] - reached[k - 1] <= longest ? reached[k] - reached[k - 1] : 1;
  checkSize(file, reached.reduce((sum, _, k) => sum + rowsUpTo(k), 0), channels.length + 1);
  const slots: number[] = [];
  reached.forEach((slot, k) => {
    for (let back = rowsUpTo(k) - 1; back >= 0; back--) slots.push(slot - back);
  });
  return { ...line, slots };
}

/** For each row, the last reading up to it. It gives the row's line, and the form of its time. */
function witnessesOn(channels: readonly Channel[], grid: Grid): Reading[] {
  const all = channels.flatMap(({ readings }) => readings).sort((a, b) => a.time - b.time);
  let k = 0;
  return grid.slots.map((slot) => {
    while (k + 1 < all.length && placeOn(grid, all[k + 1].time) <= slot) k++;
    return all[k];
  });
}

interface Run {
  readonly times: readonly number[];
  readonly witnesses: readonly Reading[];
  readonly cells: readonly Cells[];
}

function originOf({ time }: Logged): number {
  return time.calendar?.origin ?? 0;
}

/** The cells of one name in each episode. */
function readingsOf(logs: readonly Logged[], origin: number): Map<unknown, Reading[]> {
  const readings = logs.flatMap((from) => {
    const { column: { values, texts, nones }, time } = from;
    const isNone = new Set(nones);
    return from.rows
      .filter((row) =>
        time.values[row] > -Infinity &&
        (!Number.isNaN(values[row]) || texts[row] || (texts.length > 0 && isNone.has(row)))
      )
      .map((row) => ({ time: originOf(from) - origin + time.values[row], from, row }));
  });
  return groupBy(readings, ({ from, row }) => from.run?.(row));
}

function timeColumn({ time }: Logged, times: Float64Array, witnesses: readonly Reading[]): Column {
  const calendarAt = (row: number): NonNullable<Column["calendar"]> =>
    witnesses[row].from.time.calendar!;
  return {
    name: time.name,
    named: true,
    position: 1,
    values: times,
    texts: [],
    counts: time.counts,
    calendar: time.calendar && {
      ...time.calendar,
      offsetAt: (row) => calendarAt(row).offsetAt?.(witnesses[row].row) ?? 0,
      written: (row, ahead) =>
        calendarAt(row).written(witnesses[row].row, times[row] - witnesses[row].time + ahead),
    },
  };
}

function checkClocks(logs: readonly Logged[]): void {
  const [dated, counted] = [true, false].map((is) =>
    logs.find(({ time }) => Boolean(time.calendar?.hasDay) === is)
  );
  if (!dated || !counted) return;
  throw new InputError(
    `${counted.table.file}: its time has no dates, and that of ${dated.table.file} has, so they cannot be joined`,
  );
}

function accountOf(tables: readonly Table[]): Account {
  const kinds = Object.keys(tables[0].account) as (keyof Account)[];
  return Object.fromEntries(
    kinds.map((kind) => [kind, tables.reduce((sum, { account }) => sum + account[kind], 0)]),
  ) as Account;
}

/** `step` is a model's. Without it, the channels that the options name set the step. */
export function joinedTable(
  logs: readonly Logged[],
  options: CsvOptions & { readonly step?: number },
  notes: readonly Note[],
): Table {
  const { state, inputs = [], resample = Infinity, rows: [from, to] = [0, Infinity] } = options;
  checkClocks(logs);
  const tables = [...new Set(logs.map(({ table }) => table))];
  const file = tables.map((table) => table.file).join(" + ");
  const named = [...groupBy(logs, ({ name }) => name)].map(([name, own], j) => ({
    column: { name, named: true, position: j + 2, values: new Float64Array(), texts: [] },
    byRun: readingsOf(own, originOf(logs[0])),
  }));
  const among = (names: readonly string[]): Column[] =>
    names.flatMap((name) => columnsNamed({ columns: named.map(({ column }) => column) }, name));
  const [driving, modelled] = [among(inputs), among(state ?? [])];
  const isUsed = (j: number): boolean =>
    modelled.length === 0 || [...driving, ...modelled].includes(named[j].column);
  const byRun = [...new Set(named.flatMap(({ byRun }) => [...byRun.keys()]))].map((run) =>
    named.map(({ column, byRun }) =>
      channelOf(column.name, byRun.get(run) ?? [], driving.includes(column))
    )
  );
  const usedIn = (channels: readonly Channel[]): Channel[] =>
    channels.filter(({ readings }, j) => isUsed(j) && readings.length > 0);
  const used = byRun.flatMap(usedIn);
  const step = options.step ?? Math.min(stepOf(used), resample);
  if (!(step < Infinity)) throw tooFewRows(file, 0, 0);
  const runs = byRun.filter((channels) => usedIn(channels).length > 0).map((channels): Run => {
    const grid = gridOf(usedIn(channels), step, file);
    checkSize(file, grid.slots.length, channels.length + 1);
    return {
      times: grid.slots.map((slot) => grid.start + step * slot),
      witnesses: witnessesOn(usedIn(channels), grid),
      cells: channels.map((channel) => cellsOn(channel, grid)),
    };
  });

  const witnesses = runs.flatMap((run) => run.witnesses).slice(from, to);
  const firsts = runs.map((_, k) =>
    runs.slice(0, k).reduce((sum, { times }) => sum + times.length, -from)
  );
  if (witnesses.length === 0) {
    throw tooFewRows(file, firsts.at(-1)! + from + runs.at(-1)!.times.length, from);
  }
  const isKept = (row: number): boolean => row >= 0 && row < witnesses.length;
  const columns = named.map(({ column }, j): Column => {
    const texts: string[] = [];
    runs.forEach(({ cells }, k) =>
      cells[j].texts.forEach((text, row) =>
        isKept(firsts[k] + row) && (texts[firsts[k] + row] = text)
      )
    );
    const nones = runs.flatMap(({ cells }, k) => cells[j].nones.map((row) => firsts[k] + row))
      .filter(isKept);
    const values = joined(Float64Array, runs.map(({ cells }) => cells[j].values)).subarray(
      from,
      to,
    );
    return { ...column, values, texts, nones };
  });
  const times = Float64Array.from(runs.flatMap((run) => run.times).slice(from, to));
  const held = [...new Set(used.filter(({ isOnChange }) => isOnChange).map(({ name }) => name))];
  return {
    file,
    unit: tables[0].unit,
    hasHeader: true,
    isJoined: true,
    skipped: from,
    columns: [timeColumn(logs[0], times, witnesses), ...columns],
    lines: Int32Array.from(witnesses, ({ from, row }) => from.table.lines[row]),
    restarts: new Set(firsts.filter((row) => row > 0)),
    account: accountOf(tables),
    notes: [
      ...tables.flatMap((table) => table.notes),
      ...notes,
      `the channels are joined by time, in ${countOf(times.length, "row")} that are ${step} apart`,
      ...held.length > 0
        ? [{
          text: `the value of ${
            namesText(held)
          } is logged only when it changes, and holds in between`,
          isFilling: true,
        }]
        : [],
    ],
  };
}
