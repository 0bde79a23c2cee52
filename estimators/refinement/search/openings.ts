// The forms that the linear models are first given.

import { inputColumn, regressorCount } from "../../../model/refined/state_space.ts";
import { isDriven } from "../../held_out/series.ts";
import type { Form } from "../starts/growth.ts";
import type { Limits } from "./moves.ts";
import { canCarry, parametersOf, type Plan, planMove } from "./plan.ts";
import { budgetOf, type Problem } from "./problem.ts";
import type { LinearModel } from "./structures.ts";

/** The openings' share of the search's work, and the most parameters that one may have. */
const OPENING = { share: 0.45, parameters: 200 };
const FIRST_RIDGE = 1;

/** The least that the limits allow. */
function leastForm({ degree, clusters }: Limits): Form {
  return {
    degree: degree === "auto" ? 1 : degree,
    clusters: clusters === "auto" ? 1 : clusters,
    hidden: 0,
    readsInputs: true,
  };
}

/**
 * Past this order, the state is seldom the plant's own, and the inputs are needed to make it out.
 */
const PHYSICAL_ORDER = 3;

/**
 * A small mixture and a polynomial, as far as the limits allow. At a low order, they are first
 * tried without the inputs. With them, a quadratic then stands for the bilinear plants.
 */
function firstForms(
  { structure: { order }, trained: { dynamics: { space } } }: LinearModel,
  limits: Limits,
  isSmall: (form: Form) => boolean,
): Form[] {
  const least = leastForm(limits);
  const smallest = (readsInputs: boolean, degrees: number[]): Form[] =>
    [
      limits.clusters === "auto" ? [4, 2].map((clusters) => ({ clusters })) : [],
      limits.degree === "auto" ? degrees.map((degree) => ({ degree })) : [],
    ].flatMap((changes) =>
      changes.map((change) => ({ ...least, ...change, readsInputs })).find(isSmall) ?? []
    );
  if (space.taps.length > 0 && inputColumn(space) > 1 && order <= PHYSICAL_ORDER) {
    return [...smallest(false, [3, 2]), ...smallest(true, [2])];
  }
  return regressorCount(space) > 1 ? smallest(true, [3, 2]) : [];
}

export interface Openings {
  /** The best linear models, with no more freedom than the limits demand. */
  readonly least: readonly Plan[];
  /** The first forms of each linear model that has any, as far as the work allows. */
  readonly byOrigin: readonly (readonly Plan[])[];
}

export function openingPlans(problem: Problem, linear: readonly LinearModel[]): Openings {
  const { limits, series } = problem;
  const planOf = (kind: string, form: Form, origin: LinearModel): Plan =>
    planMove(problem, { kind, form, ridge: FIRST_RIDGE, gateStart: "k-means" }, origin);
  const errorOf = ({ trained, handicap }: LinearModel): number => handicap * trained.verdict.score;
  const best = linear.reduce((a, b) => errorOf(b) < errorOf(a) ? b : a);
  const byOrder = linear.toSorted((a, b) => a.structure.order - b.structure.order);
  const within = (factor: number): LinearModel[] =>
    byOrder.filter((one) => errorOf(one) <= factor * errorOf(best));
  const [leader] = within(1.05);
  // Without inputs, a higher order wins the linear round by holding more tones, whatever the plant.
  const origins = isDriven(series) ? new Set([leader, ...within(4)]) : byOrder;

  let work = 0;
  const isAffordable = (plan: Plan): boolean => {
    if (work > 0 && work + plan.work > OPENING.share * budgetOf(problem)) return false;
    work += plan.work;
    return true;
  };
  const byOrigin = [...origins].map((origin) => {
    const isSmall = (form: Form): boolean =>
      canCarry(problem, origin.structure, form) &&
      parametersOf(problem, origin.structure, form) <= OPENING.parameters;
    return firstForms(origin, limits, isSmall).map((form) => planOf("opening", form, origin))
      .filter(isAffordable);
  });
  return {
    least: [...new Set([leader, best])].map((origin) => planOf("least", leastForm(limits), origin)),
    byOrigin: byOrigin.filter((plans) => plans.length > 0),
  };
}
