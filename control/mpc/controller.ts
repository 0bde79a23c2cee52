import type { Model } from "../../model/model.ts";
import { difference } from "../../numerics/angles.ts";
import { toRows } from "../../numerics/linear/matrix.ts";
import { describe } from "../../support/describe.ts";
import { InputError } from "../../support/input_error.ts";
import { type Goal, residualOf } from "./cost.ts";
import { Estimator } from "./estimator.ts";
import { type ControllerOptions, tuningOf } from "./options.ts";
import { Planner } from "./planner.ts";
import { type Plant, plantOf, valueOf } from "./plant.ts";

/** What a controller means to do. */
export interface ControlPlan {
  /** A row for each step of the horizon. The first is the one that `step` gave. */
  readonly inputs: number[][];
  /** The estimated state, and then the one that is expected after each step. */
  readonly states: number[][];
  /** False if the search was cut short or failed. The inputs are still within their limits. */
  readonly converged: boolean;
  /** Whether a step of the plan starts outside the training data. */
  readonly outside: boolean;
}

/** A model-predictive controller. It keeps its estimate of the state, and its last plan. */
export interface Controller {
  /**
   * The inputs to apply now. Call it once in each step of the model, with the newest measurement of
   * every state, and targets for some of them by name. NaN stands for a missing measurement.
   */
  step(measured: ArrayLike<number>, target: Readonly<Record<string, number>>): number[];
  /** The plan behind the last step. */
  readonly plan: ControlPlan | undefined;
}

/** A target that moves by more than this many standard deviations is planned for afresh. */
const NEW_TARGET = 0.5;

function isNear(goals: readonly Goal[], earlier: readonly Goal[]): boolean {
  return goals.length === earlier.length &&
    goals.every((goal, k) =>
      goal.index === earlier[k].index && Math.abs(residualOf(goal, earlier[k].target)) < NEW_TARGET
    );
}

function describePlan(
  { plant, best, depth, horizon }: Planner,
  converged: boolean,
  measured: readonly number[],
): ControlPlan {
  const own = toRows(best.states, plant.size).map((state) => Float64Array.from(state));
  const values = own.map((state) => plant.states.map((_, j) => valueOf(plant, state, j)));
  // Angles go on from the measured one, whatever turn the model counts them in.
  const nearest = difference(values[0], measured, plant.angles);
  const turns = measured.map((value, j) =>
    plant.angles.some(({ index }) => index === j) ? value + nearest[j] - values[0][j] || 0 : 0
  );
  return {
    inputs: toRows(best.inputs, plant.inputs.length).slice(depth),
    states: values.map((row) => row.map((value, j) => value + turns[j])),
    converged,
    outside: own.slice(0, horizon).some((state, k) => {
      plant.advance(state, best.inputs, depth + k);
      return plant.isOutside();
    }),
  };
}

export function controllerOf(plant: Plant, options: ControllerOptions): Controller {
  const { horizon, rules, initial, goalsFor } = tuningOf(plant, options);
  const estimator = new Estimator(plant);
  const planner = new Planner(plant, rules, horizon);
  const width = plant.inputs.length;
  const resting = plant.means.inputs.map((mean, a) =>
    initial[a] ?? Math.min(Math.max(mean, rules.low[a]), rules.high[a])
  );
  const applied = new Float64Array((planner.depth + 1) * width).map((_, at) => resting[at % width]);
  let last:
    | { goals: Goal[]; measured: number[]; converged: boolean; plan?: ControlPlan }
    | undefined;

  /** Gives whether it had to start afresh. */
  function estimate(measured: readonly number[]): boolean {
    if (last) {
      estimator.predict(applied, planner.depth);
      estimator.correct(measured);
      if (!estimator.isLost) return false;
    }
    const values = measured.map((value, j) =>
      Number.isFinite(value) ? value : plant.means.values[j]
    );
    estimator.start(values, [...applied.subarray(-width)]);
    estimator.correct(measured);
    return true;
  }

  return {
    step(row, target) {
      const measured = row?.length === plant.states.length ? Array.from(row) : undefined;
      if (!measured?.every((value) => typeof value === "number")) {
        throw new InputError(
          `measured: expected a number for each of ${plant.states.join(", ")}, found ${
            describe(row)
          }`,
        );
      }
      const goals = goalsFor(target);
      const isFresh = estimate(measured) || !isNear(goals, last!.goals);
      const { state, drift } = estimator;
      const situation = {
        state,
        drift,
        goals,
        past: applied.subarray(width),
        isFirst: !last && initial.includes(undefined),
      };
      last = {
        goals,
        measured,
        converged: isFresh ? planner.start(situation) : planner.advance(situation),
      };
      const input = planner.best.inputs.subarray(
        planner.depth * width,
        (planner.depth + 1) * width,
      );
      applied.copyWithin(0, width).set(input, planner.depth * width);
      return [...input];
    },
    get plan() {
      return last && (last.plan ??= describePlan(planner, last.converged, last.measured));
    },
  };
}

/**
 * Nonlinear model-predictive control on a learnt model.
 *
 * @example
 * ```ts
 * import { controller, edmd, fit, simulate, twoTanks } from "@koopman/cw-edmd";
 * import assert from "node:assert";
 *
 * const record = simulate(twoTanks, { dt: 5, steps: 500 });
 * const model = fit(record, { predictor: edmd({ degree: 3 }), clusters: 1, delays: 0 });
 * const mpc = controller(model, { horizon: 30, limits: { pump: [0.2, 1.8] } });
 * const [pump] = mpc.step([0.5, 0.5], { lower: 1.5 });
 * assert(pump === 1.8 && mpc.plan!.converged);
 * ```
 */
export function controller(model: Model, options: ControllerOptions): Controller {
  return controllerOf(plantOf(model), options);
}
