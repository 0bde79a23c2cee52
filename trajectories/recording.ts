import { z } from "zod";
import { checkUpright, flatten, type Rows } from "../estimators/transitions.ts";
import type { FileColumns } from "../model/layout.ts";
import { InputError } from "../support/input_error.ts";
import { suggest } from "../support/suggest.ts";
import { listOf, OptionError, positiveNumber, strictMap, validate } from "../support/validate.ts";

/** Consecutive measurements, one step apart. NaN marks a missing value. */
export interface Episode {
  /** A row for each instant, or one flat array row after row. */
  readonly states: Rows;
  /** The inputs at the same instants. */
  readonly inputs?: Rows;
  /**
   * Those instants, in seconds since 1970 on the plant's own clock. The calendar is made from them.
   */
  readonly times?: ArrayLike<number>;
}

/** Measurements in one or more episodes. No step is taken from one episode into the next. */
export interface Recording {
  /** The episodes, of any lengths. */
  readonly episodes: readonly Episode[];
  /** The names of the states. Flat arrays need them. Default: x1, x2, … */
  readonly states?: readonly string[];
  /** The names of the inputs. Flat arrays need them. Default: u1, u2, … */
  readonly inputs?: readonly string[];
  /** The states that are angles, in radians or degrees. They may wrap. */
  readonly angles?: readonly string[];
  /** The time from a row to the next. Default: 1. */
  readonly dt?: number;
  /** For a recording from files: how they were read. A model remembers it. */
  readonly columns?: FileColumns;
}

/** An episode in flat arrays. */
export interface FlatEpisode {
  /** The states, row after row. */
  readonly states: Float64Array;
  /** The inputs, row after row. */
  readonly inputs: Float64Array;
  /** Present where the rows have dates. */
  readonly times?: Float64Array;
}

/** A recording with nothing left out, in flat arrays. */
export interface FlatRecording extends Required<Recording> {
  /** The episodes. */
  readonly episodes: readonly FlatEpisode[];
}

/** The parts of an episode that have columns. */
export type Side = "states" | "inputs";

const names = z.array(z.string(), "a list of names");

const schema = strictMap({
  episodes: listOf(
    strictMap({
      states: z.unknown().optional(),
      inputs: z.unknown().optional(),
      times: z.unknown().optional(),
    }),
    "episodes",
  ),
  states: names.min(1).optional(),
  inputs: names.optional(),
  angles: names.default([]),
  dt: positiveNumber.default(1),
  columns: z.object({
    time: z.string().optional(),
    episode: z.string().optional(),
    missing: names.optional(),
    hasStep: z.boolean().optional(),
    levels: z.record(z.string(), names.min(1)).optional(),
    calendar: names.optional(),
    reading: z.custom<FileColumns["reading"]>((value) => typeof value === "object").optional(),
  }).optional(),
  // These come with what `readCsv` gives.
  notes: z.unknown().optional(),
  rows: z.unknown().optional(),
});

function defaultNames(rows: Rows | undefined, key: string, prefix: string): string[] {
  if (rows === undefined) return [];
  const width = (rows?.[0] as ArrayLike<number>)?.length;
  if (width === undefined) {
    throw new InputError(`${key}: expected rows of numbers, or a flat typed array and its names`);
  }
  return Array.from({ length: width }, (_, j) => `${prefix}${j + 1}`);
}

export function lengthOf(
  { states }: FlatEpisode,
  recording: Pick<FlatRecording, "states">,
): number {
  return states.length / recording.states.length;
}

export function rowCount(recording: FlatRecording): number {
  return recording.episodes.reduce((sum, episode) => sum + lengthOf(episode, recording), 0);
}

export function checkRecording(recording: Recording): FlatRecording {
  const { angles, dt, columns = recording.dt === 1 ? { hasStep: true } : {}, ...given } = validate(
    schema,
    recording,
  );
  const first = recording.episodes.find(({ states }) => states?.length > 0) ??
    recording.episodes[0];
  const states = given.states ?? defaultNames(first.states ?? [], "states", "x");
  const inputs = given.inputs ?? defaultNames(first.inputs, "inputs", "u");
  if (!given.states) {
    checkUpright(
      "states",
      recording.episodes.reduce((sum, { states }) => sum + (states?.length ?? 0), 0),
      states.length,
    );
  }
  const stray = angles.find((name) => !states.includes(name));
  if (stray !== undefined) {
    throw new OptionError(["angles"], `found "${stray}"; ${suggest(stray, states)}`);
  }
  const episodes = recording.episodes.map((episode, i) => {
    const flat = (key: Side, width: number): Float64Array =>
      flatten(episode[key], { name: `episode ${i}, ${key}`, width, gaps: true });
    const checked = {
      states: flat("states", states.length),
      inputs: inputs.length > 0 ? flat("inputs", inputs.length) : new Float64Array(),
    };
    const length = lengthOf(checked, { states });
    const { times } = episode;
    if (times && times.length !== length) {
      throw new InputError(
        `episode ${i}, times: expected ${length} like its states, found ${times.length}`,
      );
    }
    if (checked.inputs.length === length * inputs.length) {
      return times
        ? { ...checked, times: times instanceof Float64Array ? times : Float64Array.from(times) }
        : checked;
    }
    throw new InputError(
      `episode ${i}, inputs: expected ${length} rows like its states, found ${
        checked.inputs.length / inputs.length
      }`,
    );
  });
  return { states, inputs, angles, dt, columns, episodes };
}

/** The rows from `start` up to `end`. */
export function sliceEpisode(
  recording: FlatRecording,
  episode: FlatEpisode,
  [start, end]: readonly [number, number],
): FlatEpisode {
  const slice = (key: Side): Float64Array =>
    episode[key].slice(start * recording[key].length, end * recording[key].length);
  const { times } = episode;
  return {
    states: slice("states"),
    inputs: slice("inputs"),
    ...times && { times: times.slice(start, end) },
  };
}

/** All values of one state or input, without the missing ones. */
export function columnOf(
  recording: FlatRecording,
  key: Side,
  index: number,
): Float64Array {
  const width = recording[key].length;
  const values = new Float64Array(
    recording.episodes.reduce((sum, episode) => sum + episode[key].length / width, 0),
  );
  let count = 0;
  for (const episode of recording.episodes) {
    for (let at = index; at < episode[key].length; at += width) {
      if (!Number.isNaN(episode[key][at])) values[count++] = episode[key][at];
    }
  }
  return values.subarray(0, count);
}
