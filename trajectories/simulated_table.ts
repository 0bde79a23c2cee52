// A simulation as the rows of a file.

import type { System } from "../systems/system.ts";
import { simulatedRows, type SimulateOptions } from "./simulate.ts";

export function headerOf({ states, inputs = [] }: System, several: boolean): string[] {
  return [...several ? ["episode"] : [], "t", ...states, ...inputs];
}

export function* simulatedTable(
  system: System,
  options: SimulateOptions,
): Generator<(string | number)[]> {
  const several = options.episodes! > 1;
  yield headerOf(system, several);
  for (const { episode, step, state, input } of simulatedRows(system, options)) {
    yield [
      ...several ? [episode + 1] : [],
      Number((step * options.dt).toPrecision(12)),
      ...state,
      ...input,
    ];
  }
}
