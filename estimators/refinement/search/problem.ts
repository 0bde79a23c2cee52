import type { Dictionary } from "../../../model/operators/dictionary.ts";
import type { HeldOut } from "../../held_out/assess.ts";
import { isAmple, isDriven, totalLength } from "../../held_out/series.ts";
import type { Split } from "../../held_out/splits.ts";
import { delaysOf, type Structure } from "../starts/structure.ts";
import type { Lesson } from "../training/train.ts";
import type { Limits } from "./moves.ts";
import type { StructureSpace } from "./structures.ts";

export interface Problem extends HeldOut {
  readonly structures: StructureSpace;
  readonly limits: Limits;
  readonly dictionary?: Dictionary;
  readonly effort: "quick" | "normal" | "thorough";
  readonly seed: number;
  /** The score of the best unrefined model, if that may be kept instead. */
  readonly rival: number;
}

/**
 * The work that a search may do, how many moves in a row may bring nothing, and the correlation of
 * neighbouring errors below which they pass for noise.
 */
export const EFFORTS = {
  quick: { work: 0.2, patience: 2, memory: 0.15 },
  normal: { work: 1, patience: 8, memory: 0.06 },
  thorough: { work: 8, patience: 24, memory: 0.02 },
};

/** Work grows more slowly than the rows, and stops growing where more rows tell little more. */
export function budgetOf({ series, effort }: Problem): number {
  const rows = Math.min(Math.max(totalLength(series.stretches), 1000), 100_000);
  return 4e10 * (rows / 2000) ** 0.65 * EFFORTS[effort].work;
}

/**
 * Whether the folds' models are averaged in the end, and not trained again as one. A driven plant's
 * errors are too correlated for its count of rows to tell.
 */
export function isAveraged({ series, splits }: Problem, parameters: number): boolean {
  return splits.length > 1 && (isDriven(series) || !isAmple(series, parameters));
}

export function lessonOf(
  { series, dictionary }: Problem,
  split: Split,
  structure: Structure,
): Lesson {
  return { series, dictionary, ...split, delays: delaysOf(structure) };
}

/** Every row is trained on, and every run judges. */
export function wholeSplit({ series, splits }: Problem): Split {
  return {
    training: series.stretches,
    heldOut: [],
    runs: splits.flatMap(({ runs }) => runs),
    longRuns: splits[0].longRuns,
  };
}
