import { SAME_STEP } from "../../model/layout.ts";
import { listText } from "../../support/describe.ts";
import { groupBy } from "../../support/group_by.ts";
import type { FlatEpisode, FlatRecording } from "../recording.ts";
import { shiftTimestamp } from "./cells.ts";
import type { Column, Table } from "./table.ts";

// Where each row of a recording came from, for messages and for printing its time.

export interface EpisodeSource {
  readonly table: Pick<Table, "file" | "lines">;
  readonly time?: Column;
  /** The table's row of each of the episode's. */
  readonly rows: readonly number[];
}

const sources = new WeakMap<FlatEpisode, EpisodeSource>();

export function rememberSources(
  episodes: readonly FlatEpisode[],
  found: readonly EpisodeSource[],
): void {
  episodes.forEach((episode, e) => {
    const { table: { file, lines }, time, rows } = found[e];
    sources.set(episode, { table: { file, lines }, time, rows });
  });
}

const MOST_LISTED = 8;

/** Such as "a.csv, lines 12 and 40". */
export function placesText(
  { episodes }: FlatRecording,
  places: readonly { episode: number; row: number }[],
): string {
  const shown = places.slice(0, MOST_LISTED).map(({ episode, row }) => {
    const { table, rows } = sources.get(episodes[episode])!;
    return { file: table.file, line: table.lines[rows[row]] };
  });
  const texts = [...groupBy(shown, ({ file }) => file)].map(([file, own]) =>
    `${file}, line${own.length > 1 ? "s" : ""} ${listText(own.map(({ line }) => `${line}`))}`
  );
  return texts.join("; ") +
    (places.length > MOST_LISTED ? `, and ${places.length - MOST_LISTED} more` : "");
}

/** A row's time in the file's own form. Rows past the episode's end go on at its pace. */
export function timeAt(
  { episodes, dt }: FlatRecording,
  episode: number,
  row: number,
): string | number {
  const { time, rows } = sources.get(episodes[episode])!;
  const known = Math.min(row, rows.length - 1);
  const own = time?.texts.get(rows[row]);
  if (own !== undefined) return own;
  if (!time || Number.isNaN(time.values[rows[known]])) {
    return Number(((rows[known] + row - known) * dt).toPrecision(12));
  }
  const value = time.values[rows[known]];
  const pace = known > 0 ? (value - time.values[rows[0]]) / known : dt;
  // The step may have been given in another unit than the column's.
  const ahead = (row - known) * (Math.abs(pace / dt - 1) < SAME_STEP ? dt : pace);
  const stamp = time.stamps?.[rows[known]];
  if (stamp) return ahead === 0 ? stamp : shiftTimestamp(stamp, ahead);
  return ahead === 0 ? value : Number((value + ahead).toPrecision(15));
}
