import { knowsStep, type Layout, SAME_STEP } from "../../model/layout.ts";
import { countOf } from "../../support/describe.ts";
import { InputError } from "../../support/input_error.ts";
import { checkSameUnit } from "./find_column.ts";
import { assemble, type CsvFile, type CsvOptions, type CsvRecording, tableOf } from "./read_csv.ts";
import { assignRoles } from "./roles.ts";
import { placeOf, type Table } from "./table.ts";

/** A file without a header gives its columns in the model's order, if their number agrees. */
function defaultStates(table: Table, options: CsvOptions, { states }: Layout): readonly string[] {
  if (table.hasHeader || states.every((name) => /^c\d+$/.test(name))) return states;
  const found = assignRoles(table, options).states;
  return found.length === states.length ? found.map(({ name }) => name) : states;
}

/**
 * Reads a file for a model to run on. Flags name its columns by position; the default is the
 * model's names.
 */
export function readForModel(file: CsvFile, layout: Layout, options: CsvOptions): CsvRecording {
  for (const [flag, names] of [["state", layout.states], ["inputs", layout.inputs]] as const) {
    if (options[flag] === undefined || options[flag].length === names.length) continue;
    const own = names.length > 0 ? `, for the model's ${names.join(", ")}` : "";
    throw new InputError(
      `--${flag}: expected ${countOf(names.length, "column")}${own}; found ${options[flag].length}`,
    );
  }
  const table = tableOf(file, { ...options, missing: options.missing ?? layout.columns?.missing });
  const { inputs = layout.inputs } = options;
  const state = options.state ?? defaultStates(table, { ...options, inputs }, layout);
  const roles = assignRoles(table, { ...options, state, inputs }, layout.columns);
  for (const key of ["states", "inputs"] as const) {
    roles[key].forEach((column, j) =>
      checkSameUnit(table, column, { name: layout[key][j], owner: "the model" })
    );
  }
  const recording = assemble([{ table, roles }], options);

  if (!knowsStep(layout) || Math.abs(recording.dt / layout.dt - 1) <= SAME_STEP) return recording;
  if (options.dt !== undefined) {
    throw new InputError(`--dt: expected the model's step, ${layout.dt}, found ${options.dt}`);
  }
  if (!roles.time || recording.episodes.every(({ states }) => states.length <= state.length)) {
    return recording;
  }
  throw new InputError(
    `${
      placeOf(table, 1, roles.time)
    }: the step is ${recording.dt}, and the model's is ${layout.dt}. Resample the file, or give --dt ${layout.dt} if only the unit differs`,
  );
}
