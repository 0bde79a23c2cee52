// Where the names in equations meet the columns of the data.

import { type Equations, formulasOf } from "../../model/equations/equations.ts";
import { namesIn, substituted } from "../../model/equations/expression.ts";
import { plainName, withoutUnit } from "../../support/column_name.ts";
import type { InputError } from "../../support/input_error.ts";
import { suggest } from "../../support/suggest.ts";
import type { Path } from "../../support/validate.ts";
import type { EquationsFile } from "./equations_file.ts";

export interface ColumnNames {
  readonly states: readonly string[];
  readonly inputs: readonly string[];
}

/**
 * The column that a name means. Its unit may be left out, and its case too unless that confuses
 * names.
 */
function columnFor(name: string, columns: readonly string[], file: Equations): string | undefined {
  const names = [...formulasOf(file).map((one) => one.name), ...file.inputs];
  const isAlone = names.every((other) => other === name || plainName(other) !== plainName(name));
  return columns.find((column) => column === name) ??
    columns.find((column) => withoutUnit(column) === name) ??
    columns.find((column) => isAlone && plainName(column) === plainName(name));
}

function pathOf({ derivatives, outputs }: Equations, used: string): Path {
  const first = (formulas: Equations["outputs"]): string | undefined =>
    formulas.find(({ expression }) => namesIn(expression).includes(used))?.name;
  return first(outputs) ? ["outputs", first(outputs)!] : ["derivatives", first(derivatives)!];
}

function inputColumn(file: EquationsFile, name: string, columns: readonly string[]): string {
  const column = columnFor(name, columns, file);
  if (column !== undefined) return column;
  const declared = [...file.parameters, ...file.derivatives].map((one) => one.name);
  const known = new Set([...declared, ...file.constants, ...columns.map(withoutUnit)]);
  throw file.errorAt(
    pathOf(file, name),
    `"${name}" is not declared, and is no input column; ${suggest(name, [...known])}`,
  );
}

function nothingMeasured(file: EquationsFile, columns: readonly string[]): InputError {
  const [key, { name }] = file.outputs[0]
    ? ["outputs", file.outputs[0]]
    : ["derivatives", file.derivatives[0]];
  return file.errorAt(
    [key, name],
    `no state or output has a column, so nothing is measured; ${suggest(name, columns)}`,
  );
}

/** The columns of a file that the equations speak of, where no flag names them. */
export function columnsUsed(
  file: EquationsFile,
  columns: readonly string[],
  given: { readonly state?: readonly string[]; readonly inputs?: readonly string[] },
): typeof given {
  // A level of a category is called "mode=heat".
  const inputs = given.inputs ??
    file.inputs.map((name) =>
      columnFor(name.replace(/=.*/, ""), columns, file) ?? inputColumn(file, name, columns)
    );
  const state = given.state ??
    formulasOf(file).flatMap(({ name }) => columnFor(name, columns, file) ?? []);
  if (state.length === 0) throw nothingMeasured(file, columns);
  return { state: [...new Set(state)], inputs: [...new Set(inputs)] };
}

/** The equations of a model with these columns. */
export function bound(file: EquationsFile, { states, inputs }: ColumnNames): Equations {
  const used = file.inputs.map((name) => inputColumn(file, name, inputs));
  const { parameters } = file;
  const declared = [...parameters, ...file.derivatives].map(({ name }) => name);
  const renamed = (
    { name, expression }: Equations["outputs"][number],
  ): Equations["outputs"][number] => ({
    name,
    expression: substituted(expression, (own) => used[file.inputs.indexOf(own)] ?? own),
  });
  const measurable = [
    ...file.outputs.map(renamed),
    ...file.derivatives.map(({ name }) => ({ name, expression: name })),
  ];
  const outputs = states.map((column) => {
    const found = measurable.find(({ name }) => columnFor(name, states, file) === column);
    if (found) return found;
    throw file.errorAt(
      ["derivatives"],
      `the column "${column}" is no state or output; ${
        suggest(column, [...new Set(measurable.map(({ name }) => name))])
      }`,
    );
  });
  const twice = inputs.find((column) => declared.includes(column));
  if (twice !== undefined) {
    const key = parameters.some(({ name }) => name === twice) ? "parameters" : "derivatives";
    throw file.errorAt([key, twice], `"${twice}" is also an input. Rename one of the two`);
  }
  const derivatives = file.derivatives.map(renamed);
  const names = [...derivatives, ...outputs].flatMap(({ expression }) => namesIn(expression));
  const unused = parameters.find(({ name }) => !names.includes(name));
  if (unused) {
    throw file.errorAt(
      ["parameters", unused.name],
      "no derivative, and no output that has a column, uses it",
    );
  }
  return { parameters, derivatives, outputs, inputs, correction: [] };
}
