// Finds the cheapest inputs over a horizon, by iterative LQR from the last plan and from new
// guesses.

import { BackwardPass } from "./backward_pass.ts";
import { goalCost, heldAt, priceOf, type Rules, type Situation, type Terms } from "./cost.ts";
import { Plan } from "./plan.ts";
import { type Plant, valueOf } from "./plant.ts";

/** A plan is done when an iteration promises less than this share of its cost, plus a floor. */
export const TOLERANCE = { share: 1e-3, floor: 1e-7 };
export const ITERATIONS = { warm: 8, trial: 6, cold: 60 };

/** The shares of a step that are tried. The last are for a step that runs into a state's limit. */
export const SHARES = [1, 0.4, 0.1, 0.03, 0.01];
export const SHARES_WITHOUT_LIMITS = 3;
export const DAMPING = { least: 1, most: 1e6, factor: 10 };

/** For a new target, so many guesses are made, and the cheapest few improved. */
export const GUESSES = { made: 48, improved: 6 };

/** A plan that ends with a higher cost than this in each step may be in a poor local minimum. */
export const ARRIVED = 0.01;

/** The steps that a new tail is given, and those that it gains each time that the plan moves on. */
export const TAIL = { first: 300, more: 2 };

/**
 * A linear congruential generator, which is a line of C too (Press and others, Numerical Recipes).
 */
function uniformStream(): () => number {
  let state = 1;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0, (state >>> 8) / 2 ** 24);
}

/** The rows of past inputs that a step reads, or that the cost of a change does. */
export function depthOf({ taps }: Plant): number {
  return Math.max(1, ...taps.map(({ lag }) => lag));
}

export class Planner {
  readonly depth: number;
  best: Plan;
  #trial: Plan;
  readonly #pass: BackwardPass;
  readonly #state: Float64Array;
  readonly #deviation: Float64Array;
  readonly #uniform = uniformStream();
  #situation!: Situation;

  constructor(readonly plant: Plant, readonly rules: Rules, readonly horizon: number) {
    const depth = this.depth = depthOf(plant);
    this.best = new Plan(plant, horizon, depth);
    this.#trial = new Plan(plant, horizon, depth);
    this.#pass = new BackwardPass(plant, rules, horizon, depth);
    this.#state = new Float64Array(plant.size);
    this.#deviation = new Float64Array(this.#pass.size);
  }

  /**
   * Runs the trial plan. `choose` writes the inputs of step `k`, which are then kept within the
   * limits.
   */
  #run(choose: (k: number) => void, bound: number = Infinity): void {
    const { plant, depth, rules } = this;
    const { rates, efforts } = rules;
    const { drift, past, targets, forecasts, ease, isUnknown, terms } = this.#situation;
    const { low, high, limits } = terms;
    const plan = this.#trial;
    const { inputs, states } = plan;
    const state = this.#state;
    const m = rates.length;
    let cost = 0;
    state.set(this.#situation.state);
    states.set(state);
    inputs.set(past);
    for (let k = 0; k < this.horizon && !(cost >= bound && bound < Infinity); k++) {
      choose(k);
      for (let a = 0; a < m; a++) {
        const at = (depth + k) * m + a;
        const before = inputs[at - m];
        const rate = k === 0 && isUnknown[a] ? Infinity : rates[a];
        const forecast = forecasts[a];
        const wanted = Number.isNaN(inputs[at]) ? before : inputs[at];
        // The range comes first, should the input that it took over lie outside.
        inputs[at] = forecast ? heldAt(forecast, k) : Math.min(
          Math.max(Math.min(Math.max(wanted, before - rate), before + rate), low[k * m + a]),
          high[k * m + a],
        );
        cost += ease[k] * efforts[a] * (inputs[at] - before) ** 2 +
          priceOf(terms, k * m + a, inputs[at]);
      }
      for (const goal of targets.inputs) {
        cost += goalCost(goal, k, inputs[(depth + k) * m + goal.index]);
      }
      plant.advance(state, inputs, depth + k);
      plant.slopes(plan.slopes[k]);
      for (let i = 0; i < state.length; i++) {
        states[(k + 1) * state.length + i] = state[i] += drift[i];
      }
      plan.miss = 0;
      for (const goal of targets.states) {
        plan.miss += goalCost(goal, k, valueOf(plant, state, goal.index));
      }
      cost += plan.miss;
      for (const goal of limits) cost += goalCost(goal, k, valueOf(plant, state, goal.index));
    }
    plan.cost = Number.isNaN(cost) ? Infinity : cost;
  }

  #adopt(): void {
    [this.best, this.#trial] = [this.#trial, this.best];
  }

  /**
   * The best plan's inputs from step `ahead` on, with their feedback, and a share of their steps.
   */
  #follow(share: number, ahead: number): (k: number) => void {
    const { best, depth, horizon, plant: { size: n } } = this;
    const { steps, gains } = this.#pass;
    const { inputs } = this.#trial;
    const deviation = this.#deviation;
    const m = this.rules.rates.length;
    return (k) => {
      const own = k + ahead;
      if (own === horizon) {
        return void inputs.copyWithin((depth + k) * m, (depth + k - 1) * m, (depth + k) * m);
      }
      for (let i = 0; i < n; i++) deviation[i] = this.#state[i] - best.states[own * n + i];
      for (let i = 0; i < depth * m; i++) {
        const back = (1 + Math.floor(i / m)) * m - i % m;
        deviation[n + i] = inputs[(depth + k) * m - back] - best.inputs[(depth + own) * m - back];
      }
      for (let a = 0; a < m; a++) {
        let input = best.inputs[(depth + own) * m + a] + share * steps[own * m + a];
        for (let i = 0; i < deviation.length; i++) {
          input += gains[(own * m + a) * deviation.length + i] * deviation[i];
        }
        inputs[(depth + k) * m + a] = input;
      }
    };
  }

  #total(plan: Plan): number {
    return plan.cost + this.#pass.tail.costOf(plan);
  }

  /** Improves the best plan, and says whether it converged. */
  #improve(iterations: number): boolean {
    const shares = SHARES.slice(
      0,
      this.#situation.terms.limits.length > 0 ? undefined : SHARES_WITHOUT_LIMITS,
    );
    let damping = 0;
    for (let iteration = 0; iteration < iterations && damping <= DAMPING.most; iteration++) {
      const cost = this.#total(this.best);
      const promised = this.#pass.run(this.best, this.#situation, damping);
      if (!(cost < Infinity && Number.isFinite(promised))) return false;
      const enough = TOLERANCE.share * this.best.cost + TOLERANCE.floor;
      const share = shares.slice(0, promised < enough ? 1 : undefined).find((share) => {
        this.#run(this.#follow(share, 0));
        return this.#total(this.#trial) < cost;
      });
      if (share !== undefined) this.#adopt();
      if (promised < enough || (share === 1 && cost - this.#total(this.best) < enough)) return true;
      damping = share === undefined
        ? Math.max(DAMPING.least, damping * DAMPING.factor)
        : damping / DAMPING.factor;
    }
    return false;
  }

  /** From step `from` on, each input swings between its limits at a random pace. */
  #swinging(from: number): (k: number) => void {
    const { best, depth, horizon, rules: { rates } } = this;
    const { low, high } = this.#situation.terms;
    const { inputs } = this.#trial;
    const uniform = this.#uniform;
    const waves = rates.map(() => ({
      rate: Math.PI / horizon * 8 ** uniform() / 2,
      phase: 2 * Math.PI * uniform(),
    }));
    return (k) =>
      waves.forEach(({ rate, phase }, a) => {
        const at = (depth + k) * rates.length + a;
        const end = Math.sin(rate * k + phase) < 0 ? low : high;
        inputs[at] = k < from ? best.inputs[at] : end[k * rates.length + a];
      });
  }

  #replay(inputs: Float64Array): void {
    const m = this.rules.rates.length;
    this.#run((k) =>
      this.#trial.inputs.set(
        inputs.subarray((this.depth + k) * m, (this.depth + k + 1) * m),
        (this.depth + k) * m,
      )
    );
    this.#adopt();
  }

  /** For a plan that may end far from where the tail was made. */
  #improveAfresh(iterations: number): boolean {
    this.#pass.tail.clear();
    this.#pass.lengthenTail(this.best, this.#situation, TAIL.first);
    return this.#improve(iterations);
  }

  /**
   * What the best plan costs with its feedback, if `overrule` changes each step's inputs at this
   * place.
   */
  costWith(overrule: (k: number, inputs: Float64Array, at: number) => void): number {
    const follow = this.#follow(0, 0);
    this.#run((k) => {
      follow(k);
      overrule(k, this.#trial.inputs, (this.depth + k) * this.rules.rates.length);
    });
    return this.#total(this.#trial);
  }

  /** Takes the plan that was costed last. With narrower terms, it improves what they leave free. */
  keep(terms?: Terms): void {
    this.#adopt();
    if (!terms) return;
    this.#situation = { ...this.#situation, terms };
    this.#replay(this.best.inputs);
    this.#improve(ITERATIONS.warm);
  }

  /** Goes back to an earlier plan of this step, so that the next step starts from it. */
  restore(inputs: Float64Array, situation: Situation): void {
    this.#situation = situation;
    this.#replay(inputs);
    this.#pass.run(this.best, situation, 0);
  }

  /** Plans without an earlier plan to go by. */
  start(situation: Situation): boolean {
    this.#situation = situation;
    this.#pass.tail.clear();
    const { past } = situation;
    const m = this.rules.rates.length;
    const holding = this.best.inputs.map((_, at) => past[past.length - m + at % m]);
    const guesses = Array.from({ length: GUESSES.made }, () => {
      this.#run(this.#swinging(0));
      return { cost: this.#trial.cost, inputs: this.#trial.inputs.slice() };
    });
    const cheapest = (plans: typeof guesses): typeof guesses =>
      plans.sort((a, b) => a.cost - b.cost || 0);
    const starts = [
      holding,
      ...cheapest(guesses).slice(0, GUESSES.improved).map(({ inputs }) => inputs),
    ];
    const [winner] = cheapest(starts.map((inputs) => {
      this.#replay(inputs);
      this.#improve(ITERATIONS.trial);
      return { cost: this.best.cost, inputs: this.best.inputs.slice() };
    }));
    this.#replay(winner.inputs);
    return this.#improveAfresh(ITERATIONS.cold);
  }

  /** Plans one step after the last plan, and from it. */
  advance(situation: Situation): boolean {
    this.#situation = situation;
    this.#run(this.#follow(0, 1));
    this.#adopt();
    if (this.best.cost === Infinity) return this.start(situation);
    this.#pass.lengthenTail(this.best, situation, TAIL.more);
    const isConverged = this.#improve(ITERATIONS.warm);
    if (this.best.miss < ARRIVED) return isConverged;
    this.#run(
      this.#swinging(Math.floor(this.horizon * this.#uniform() ** 2)),
      this.best.cost,
    );
    if (!(this.#trial.cost < this.best.cost)) return isConverged;
    this.#adopt();
    return this.#improveAfresh(ITERATIONS.warm);
  }
}
