import { resolveOptions } from "../../estimators/settings.ts";
import { SPLITS } from "../../estimators/validation/policy.ts";
import { levelsIn, mayBeCategory, wordsOf } from "../../files/table/categories.ts";
import { columnsNamed } from "../../files/table/find_column.ts";
import { withLevels } from "../../files/table/switches.ts";
import { type Column, firstText, numbersIn } from "../../files/table/table.ts";
import { levelKey } from "../../model/inputs/columns.ts";
import { understanding } from "../../report/model/understanding.ts";
import { csvText } from "../../support/csv_text.ts";
import { InputError } from "../../support/input_error.ts";
import { rowCount } from "../../trajectories/recording.ts";
import { simulatedTable } from "../../trajectories/simulated_table.ts";
import { EXAMPLES } from "../examples.ts";
import { problemOf } from "../problem.ts";
import type { ColumnView, Preview, Study } from "../protocol.ts";
import { isNamed, keyOf, rolesOf, studyTables, type Tables } from "./roles.ts";
import { fitOptionsOf, readingOf, studyFiles, studyRecording } from "./study.ts";

export function exampleText(place: number): string {
  const { system, options } = EXAMPLES[place];
  return csvText([...simulatedTable(system, options)]);
}

/**
 * One column in each table. On and off are drawn as 1 and 0, and a category by its levels' places.
 */
function drawn(found: readonly (Column | undefined)[]): Pick<ColumnView, "values" | "levels"> {
  const columns = found.map((column) => column && withLevels(column));
  const levels = mayBeCategory(columns[0]!)
    ? levelsIn(columns.filter((column) => column !== undefined))
    : undefined;
  const keys = levels?.map(levelKey);
  const values = columns.map((column) => {
    if (!column || (!keys && numbersIn(column) === 0)) return new Float64Array();
    if (!keys) return column.values;
    return Float64Array.from(wordsOf(column), (word) => word ? keys.indexOf(levelKey(word)) : NaN);
  });
  return { values, levels };
}

function columnViews(study: Study, tables: Tables): ColumnView[] {
  const [table, ...others] = tables.whole;
  const roles = rolesOf(study, tables);
  return table.columns.map((column, j) => {
    const key = keyOf(table, column);
    return {
      name: column.name,
      key,
      ...roles[j],
      isAngle: isNamed(table, column, study.flags.angles),
      ...drawn([column, ...others.map((other) => columnsNamed(other, key)[0])]),
      text: column.texts[firstText(column)],
    };
  });
}

/** As much as can be shown of the files, and the first thing that keeps them from being fitted. */
export async function preview(study: Study): Promise<Preview> {
  let shown: Preview = { tables: [], columns: [], sheets: [], facts: [] };
  try {
    shown = { ...shown, sheets: (await studyFiles(study))[0].sheets ?? [] };
    const tables = await studyTables(study);
    const names = tables.whole.map(({ file }) => file);
    shown = { ...shown, tables: names, columns: columnViews(study, tables) };
    const recording = await studyRecording(study);
    shown = { ...shown, facts: understanding(recording, readingOf(study.flags)) };
    const rows = rowCount(recording);
    if (rows <= SPLITS.leastRows) {
      throw new InputError(
        `${
          names.join(", ")
        }: too few rows: found ${rows}, and it takes more than ${SPLITS.leastRows} to fit a model and to test it`,
      );
    }
    resolveOptions(fitOptionsOf(study));
    return shown;
  } catch (error) {
    return { ...shown, problem: problemOf(error) };
  }
}
