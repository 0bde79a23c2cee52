// What the page calls each flag of the command.

import { flagName, givenFlags } from "./command_line.ts";
import type { FitFlags } from "./protocol.ts";

export const LABELS = {
  sheet: "Sheet",
  dt: "Step",
  resample: "Resample to a step of",
  decimal: "Decimal mark",
  dateOrder: "Order of dates",
  missing: "Marks of missing values",
  state: "States, by name",
  inputs: "Inputs, by name",
  time: "Time column",
  episode: "Episode column",
  next: "Columns of the next state",
  pivot: "Column of tags",
  angles: "Angles",
  rows: "Rows",
  fileRows: "Rows of each file",
  calendar: "Calendar inputs",
  effort: "Effort",
  timeLimit: "Time limit, in seconds",
  order: "Hidden states",
  degree: "Degree",
  clusters: "Clusters",
  delays: "Delays",
  rank: "Leading modes",
  refine: "Train on free runs",
  preset: "Estimator",
  seed: "Seed",
  feedthrough: "Inputs act at once",
  bounds: "Bounds",
  correction: "Learn what they miss",
} as const satisfies Record<keyof FitFlags, string>;

const BY_FLAG = new Map(Object.entries(LABELS).map(([key, label]) => [flagName(key), label]));

/** Options that are no flags among the settings. */
const OTHERS = new Map([
  ["horizon", "Steps that it plans"],
  ["limits", "Limits"],
  ["predictor", LABELS.degree],
  ["equations", "Equations"],
]);

export function labelOf(key?: string): string | undefined {
  return key && (BY_FLAG.get(flagName(key)) ?? OTHERS.get(key));
}

/** A message of the command, with a label for each flag. Names in quotes are the user's own. */
export function inPageWords(message: string): string {
  return message.replace(
    /"[^"]*"|(?<!\S)--[a-z-]+/g,
    (word) => BY_FLAG.has(word) ? `“${BY_FLAG.get(word)}”` : word,
  );
}

/** Such as "Step: 0.5; Inputs act at once". */
export function settingsText(flags: FitFlags): string {
  return givenFlags(flags).filter(({ values }) => values?.length !== 0)
    .map(({ key, values }) => values ? `${LABELS[key]}: ${values.join(", ")}` : LABELS[key])
    .join("; ");
}
