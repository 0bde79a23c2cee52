import type { Angle } from "../numerics/angles.ts";
import type { Tap } from "./dynamics.ts";

/** An angle among a model's states. */
export interface ModelAngle extends Angle {
  /** The operators see the angle within half a turn of this. */
  readonly center: number;
  /** Predictions are wrapped to the turn that starts here. Absent if the data was not wrapped. */
  readonly start?: number;
}

/**
 * What a row of regressors holds: the state and then `delays` past states, newest first, followed
 * by the inputs in the same way. With `feedthrough`, the inputs start at the predicted instant.
 */
export interface Layout {
  readonly states: readonly string[];
  readonly inputs: readonly string[];
  readonly delays: number;
  readonly feedthrough: boolean;
  readonly angles: readonly ModelAngle[];
  readonly dt: number;
  readonly columns?: FileColumns;
}

/** What a model remembers of the files that it was fitted to. */
export interface FileColumns {
  /** The column that told the time. */
  readonly time?: string;
  /** The column that told episodes apart. */
  readonly episode?: string;
  /** The cells that stood for a missing value. */
  readonly missing?: readonly string[];
  /** Set where a step of 1 was given, and is not just the default. */
  readonly hasStep?: boolean;
  /**
   * For each input that is a category, its levels. In a recording, its values are places among
   * them.
   */
  readonly levels?: Readonly<Record<string, readonly string[]>>;
  /** The model's inputs that are made from the time. */
  readonly calendar?: readonly string[];
  /** The other options that the files were read with, and the step that they had themselves. */
  readonly reading?: {
    readonly time?: string;
    readonly episode?: string;
    readonly next?: readonly string[];
    readonly decimal?: "point" | "comma";
    readonly dateOrder?: "dmy" | "mdy" | "ymd";
    readonly sheet?: string;
    readonly resample?: number;
    readonly dt?: number;
    readonly ownStep?: number;
    readonly pivot?: string;
    /** The cycles that were asked for. */
    readonly calendar?: readonly ("day" | "week" | "year")[];
    /** The days of the week that are no steps. Sunday is 0. */
    readonly daysOff?: readonly number[];
    /** Set in a model from before gaps in time were bridged. */
    readonly cutsAtGaps?: boolean;
  };
}

/** Steps that differ by more than this share do not belong to one model. */
export const SAME_STEP = 0.02;

export function knowsStep({ dt, columns }: Pick<Layout, "dt" | "columns">): boolean {
  return dt !== 1 || columns?.time !== undefined || columns?.hasStep === true;
}

export function plainLayout(dimension: number, dt: number = 1): Layout {
  const states = Array.from({ length: dimension }, (_, j) => `x${j + 1}`);
  return { states, inputs: [], delays: 0, feedthrough: false, angles: [], dt };
}

/** Where a row's inputs start. */
export function stateWidth({ states, delays }: Layout): number {
  return states.length * (delays + 1);
}

export function rowWidth(layout: Layout): number {
  return stateWidth(layout) +
    layout.inputs.length * (layout.delays + 1 + Number(layout.feedthrough));
}

/** For each column, the column of the newest value of the same quantity. */
export function newestColumns(layout: Layout): number[] {
  const split = stateWidth(layout);
  return Array.from(
    { length: rowWidth(layout) },
    (_, j) => j < split ? j % layout.states.length : split + (j - split) % layout.inputs.length,
  );
}

/**
 * For each column past the state, the column that it copies from the row before. The newest inputs
 * are unknown there, and are held.
 */
export function carriedColumns(layout: Layout): number[] {
  const split = stateWidth(layout);
  const { states, inputs } = layout;
  return newestColumns(layout)
    .map((newest, j) => j === newest ? j : j - (j < split ? states : inputs).length)
    .slice(states.length);
}

/**
 * The inputs of a row of regressors, in its order. A wave of the calendar has its newest value at
 * every lag: its past adds nothing, and a fit would give that large terms which nearly cancel.
 */
export function rowTaps({ inputs, delays, feedthrough, columns }: Layout): Tap[] {
  const ahead = Number(feedthrough);
  return Array.from(
    { length: ahead + delays + 1 },
    (_, back) =>
      inputs.map((name, input) => ({
        input,
        lag: (columns?.calendar?.includes(name) ? 0 : back) - ahead,
      })),
  ).flat();
}

/** What a runner needs to know of the rows that it reads. */
export type Columns = Pick<Layout, "states" | "inputs" | "angles">;
