// The ways in which a trial can grow.

import type { GateStart } from "../starts/gates.ts";
import { type Form, isLinear } from "../starts/growth.ts";
import type { Trial } from "./trials.ts";

/** What the user has fixed. */
export interface Limits {
  /** A dictionary has none. */
  readonly degree: number | "auto" | undefined;
  readonly clusters: number | "auto";
}

export interface Move {
  /** Moves of one kind tend to gain alike. */
  readonly kind: string;
  readonly form: Form;
  readonly ridge: number;
  /** Present if it starts again from the linear model. */
  readonly gateStart?: GateStart;
}

const MOST = { degree: 7, clusters: 32, extraDirections: 2 };
const RIDGES = { least: 0.002, most: 500, factor: 10 };

/** The share of its error that each kind of move is first expected to leave. */
export const EXPECTED: Readonly<Record<string, number>> = {
  "more clusters": 0.7,
  "hidden states": 0.72,
  "more training": 0.8,
  "inputs join": 0.75,
  "higher degree": 0.85,
  "higher polynomial": 0.55,
  "EM's clusters": 0.9,
  "stronger ridge": 0.9,
  "weaker ridge": 0.9,
  "fewer clusters": 0.92,
  "lower degree": 0.92,
};

export function movesFrom({ form, ridge, structure, root }: Trial, limits: Limits): Move[] {
  const { degree = 0, clusters, hidden } = form;
  const outputs = root.dynamics.observer.noise.length;
  const opens = { degree: limits.degree === "auto", clusters: limits.clusters === "auto" };
  const delayForm = { ...form, hidden: 0 };
  const rank = Math.max(hidden, outputs) + 1;
  const moves: (Omit<Move, "ridge"> & Partial<Move> | false)[] = [
    opens.clusters && clusters < MOST.clusters &&
    { kind: "more clusters", form: { ...form, clusters: 2 * clusters } },
    !isLinear(form) &&
    rank <= Math.min(structure.order * outputs, outputs + MOST.extraDirections) &&
    { kind: "hidden states", form: { ...form, hidden: rank } },
    !isLinear(form) && { kind: "more training", form },
    !form.readsInputs && { kind: "inputs join", form: { ...form, readsInputs: true } },
    // A symmetric plant has no use for even degrees.
    opens.degree && degree < MOST.degree &&
    {
      kind: clusters > 1 ? "higher degree" : "higher polynomial",
      form: { ...form, degree: degree < 3 ? degree + 1 : degree + 2 },
    },
    clusters > 1 && { kind: "EM's clusters", form: delayForm, gateStart: "em" },
    !isLinear(form) && ridge < RIDGES.most &&
    { kind: "stronger ridge", form, ridge: ridge * RIDGES.factor },
    !isLinear(form) && ridge > RIDGES.least &&
    { kind: "weaker ridge", form, ridge: ridge / RIDGES.factor },
    opens.clusters && clusters === 4 &&
    { kind: "fewer clusters", form: { ...delayForm, clusters: 2 }, gateStart: "k-means" },
    opens.degree && degree === 3 &&
    { kind: "lower degree", form: { ...delayForm, degree: 2 }, gateStart: "k-means" },
  ];
  return moves.flatMap((move) => move ? [{ ridge, ...move }] : []);
}
