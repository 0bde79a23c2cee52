import { classify, type Limit, limitAt } from "./classify.ts";
import { isSameRest, type Rest, restAt } from "./fixed_points.ts";
import type { Flow } from "./flow.ts";

/** Where a run ended, after how many steps, and in which state. */
export interface Fate {
  readonly ending: Limit | "diverged" | "unsettled";
  readonly steps: number;
  readonly state: Float64Array;
}

/**
 * The steps of a run's first stretch, and the least and the most of the whole run, within its work.
 */
const STEPS = { first: 24, least: 2000, most: 40_000, work: 2e7 };

/** The most runs that are measured in full, which bounds both the time and the attractors. */
const MOST_CLASSIFIED = 16;

/** After so many of those have not settled, no more are measured. */
const MOST_FAILURES = 2;

/** The attractors that are known so far, and which of them a state ends on. */
export class Basins {
  readonly limits: Limit[];
  /** The most steps that a run is followed for. */
  readonly mostSteps: number;
  #classified = 0;
  #failures = 0;

  constructor(readonly flow: Flow, rests: readonly Rest[]) {
    this.limits = rests.filter(({ isStable }) => isStable).map((rest) => limitAt(flow, rest));
    this.mostSteps = Math.max(
      STEPS.least,
      Math.min(STEPS.most, Math.floor(STEPS.work / flow.cost)),
    );
  }

  #restingOn(rest: Rest): Limit | undefined {
    return this.limits.find((limit) =>
      limit.kind === "equilibrium" && isSameRest(this.flow, rest, limit.rest)
    );
  }

  /** Each stretch is a quarter of the run so far, so that looking costs little. */
  follow(start: Float64Array): Fate {
    const { flow, limits } = this;
    const state = start.slice();
    const least = Math.max(STEPS.first, ...limits.map(({ cloud }) => 2 * cloud.span));
    let steps = 0;
    while (steps < this.mostSteps) {
      const trace = flow.run(state, Math.max(least, steps >> 2));
      steps += trace.length;
      if (trace.ending === "diverged") return { ending: "diverged", steps, state };
      const reached = trace.ending === "rest"
        ? this.#restingOn(restAt(flow, state))
        : limits.find(({ cloud }) => cloud.holds(trace));
      if (reached || trace.ending === "rest") {
        return { ending: reached ?? "unsettled", steps, state };
      }
    }
    return { ending: "unsettled", steps, state };
  }

  /** Like `follow`, but a run that reaches none of them may show a new one. */
  explore(start: Float64Array): Fate["ending"] {
    const { ending, state } = this.follow(start);
    if (
      ending !== "unsettled" || this.#classified >= MOST_CLASSIFIED ||
      this.#failures >= MOST_FAILURES
    ) return ending;
    this.#classified++;
    const limit = classify(this.flow, state);
    if (!limit) this.#failures++;
    if (!limit || limit === "diverged") return limit ?? "unsettled";
    // A start can lie exactly on an unstable equilibrium.
    if (limit.kind === "equilibrium" && !limit.rest.isStable) return "unsettled";
    const known = limit.kind === "equilibrium"
      ? this.#restingOn(limit.rest)
      : this.follow(state).ending;
    if (typeof known !== "object") {
      this.limits.push(limit);
      return limit;
    }
    if (limit.kind === "equilibrium") {
      known.cloud.tolerance = Math.max(known.cloud.tolerance, limit.cloud.tolerance);
    }
    return known;
  }
}
