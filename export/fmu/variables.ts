// What an FMU shows of a model. A real variable's value reference is its place: the outputs, the
// states' starts, the model's inputs, and last the date.

import { restingPoint, usualInputs } from "../../analysis/resting_point.ts";
import { inputColumns } from "../../model/inputs/columns.ts";
import { type Model, sourceOf } from "../../model/model.ts";
import { unitOf, withoutUnit } from "../../support/column_name.ts";

export interface Variable {
  readonly name: string;
  readonly causality: "output" | "input" | "parameter";
  readonly reference: number;
  readonly start?: number;
  readonly unit?: string;
  readonly description?: string;
  /** A category's. Its values count them from 1. */
  readonly levels?: readonly string[];
}

/** The date that stands for none. */
const NO_DATE = -1;

/** The first value of each real variable, by its reference. */
export function firstValues(model: Model): number[] {
  const { values } = restingPoint(model);
  return [...values, ...values, ...usualInputs(model), NO_DATE];
}

/** XML cannot hold control characters, and names must differ. */
export function distinctNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    let own = name.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ");
    while (taken.has(own) || own === "") own += "_";
    taken.add(own);
    return own;
  });
}

export function variablesOf(model: Model, first: readonly number[]): Variable[] {
  const { layout, layout: { states, angles, columns } } = sourceOf(model).data;
  const unitAt = (j: number): string | undefined =>
    unitOf(states[j]) ??
      angles.filter(({ index }) => index === j).map(({ period }) =>
        period === 360 ? "deg" : "rad"
      )[0];
  const real = (reference: number): Pick<Variable, "reference" | "start"> => ({
    reference,
    start: first[reference],
  });
  let categories = 0;
  const all: Variable[] = [
    ...states.map((name, j): Variable => ({
      name,
      causality: "output",
      reference: j,
      unit: unitAt(j),
    })),
    ...inputColumns(layout).filter(({ waves }) => !waves).map((
      { name, places, levels },
    ): Variable => ({
      name,
      causality: "input",
      ...levels
        ? { levels, reference: categories++, start: 1 }
        : { ...real(2 * states.length + places[0]), unit: unitOf(name) },
    })),
    ...states.map((name, j): Variable => ({
      name: `${withoutUnit(name)}_start`,
      causality: "parameter",
      ...real(states.length + j),
      unit: unitAt(j),
      description:
        "Where this state starts. Unless it is changed, the state starts at rest under the first inputs",
    })),
  ];
  if (columns?.calendar) {
    all.push({
      name: "date",
      causality: "parameter",
      ...real(first.length - 1),
      unit: "s",
      description:
        "The date at time 0, in seconds since 1970 on the plant's own clock. If it is negative, the calendar is held at its mean",
    });
  }
  const names = distinctNames(all.map(({ name }) => name));
  return all.map((variable, k) => ({
    ...variable,
    name: names[k],
    unit: variable.unit && distinctNames([variable.unit])[0],
  }));
}
