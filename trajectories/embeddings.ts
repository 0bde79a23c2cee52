import type { Request } from "../estimators/settings.ts";
import type { TrainingSet } from "../estimators/transitions.ts";
import { type Layout, rowWidth } from "../model/layout.ts";
import { countOf } from "../support/describe.ts";
import { InputError } from "../support/input_error.ts";
import { OptionError } from "../support/validate.ts";
import { describeAngles } from "./angles.ts";
import { countSteps, embed, usableSteps } from "./embed.ts";
import { type FlatRecording, rowCount } from "./recording.ts";

/** The ways in which data can be turned into transitions. */
export interface Embeddings {
  /** At the fewest delays. */
  readonly layout: Layout;
  /** The delays to choose from. */
  readonly delays: readonly number[];
  /** The number of transitions at the fewest delays. */
  readonly count: number;
  /** Throws if there are too few transitions for any model. */
  check(): void;
  full(delays: number): TrainingSet;
}

const AUTO_DELAYS = [0, 1, 2, 3, 5, 8];
export const MOST_AUTO_DELAYS: number = AUTO_DELAYS.at(-1)!;

/** More delays are tried only while they leave this share of the transitions. */
const KEPT = 0.7;

/** The most numbers in all rows of regressors: 2 GB. */
const MAX_VALUES = 250_000_000;

export function embeddingsOf(
  recording: FlatRecording,
  { delays = "auto", feedthrough = false }: Request,
): Embeddings {
  const { states, inputs, dt, columns } = recording;
  if (feedthrough && inputs.length === 0) {
    throw new OptionError(["feedthrough"], "expected inputs, found none");
  }
  const stepsWith = (delays: number): Int32Array[] =>
    usableSteps(recording, { delays, feedthrough });
  const least = delays === "auto" ? 0 : delays;
  const base = { states, inputs, dt, columns, feedthrough, angles: [] };
  const widthWith = (delays: number): number => rowWidth({ ...base, delays });

  // A linear model has a constant and a coefficient for each regressor, and one more row tests it.
  const found = countSteps(stepsWith(least));
  const needed = widthWith(least) + 2;
  function check(): void {
    if (found >= needed) return;
    const rows = rowCount(recording);
    throw new InputError(
      `too few rows: found ${countOf(rows, "row")}, which give ${countOf(found, "usable step")}. ` +
        `The smallest model${
          least > 0 ? ` with ${countOf(least, "delay")}` : ""
        } needs ${needed} steps, or ${needed + least + 1} rows without a gap`,
    );
  }
  if (found * widthWith(least) > MAX_VALUES) {
    throw new InputError(
      `${found} steps of ${
        widthWith(least)
      } regressors pass the limit of ${MAX_VALUES} numbers. Use fewer rows or delays`,
    );
  }

  const isAffordable = (delays: number): boolean =>
    found * widthWith(delays) <= MAX_VALUES / 8 && countSteps(stepsWith(delays)) >= KEPT * found;
  const choices = delays === "auto"
    ? AUTO_DELAYS.filter((delays) => delays === 0 || isAffordable(delays))
    : [delays];
  const angles = describeAngles(recording);
  const layoutWith = (delays: number): Layout => ({ ...base, angles, delays });
  return {
    layout: layoutWith(least),
    delays: choices,
    count: found,
    check,
    full: (delays) => embed(recording, layoutWith(delays), stepsWith(delays)),
  };
}
