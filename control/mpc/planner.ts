// Finds the cheapest inputs over a horizon, by iterative LQR from the last plan and from new
// guesses.

import { randomStream } from "../../numerics/statistics/random.ts";
import { BackwardPass } from "./backward_pass.ts";
import { type Goal, type InputRules, residualOf } from "./cost.ts";
import { Plan } from "./plan.ts";
import { type Plant, valueOf } from "./plant.ts";

export interface Situation {
  readonly state: Float64Array;
  /** Added to the state at each step. */
  readonly drift: Float64Array;
  /** The last `depth` rows of inputs, oldest first. */
  readonly past: Float64Array;
  readonly goals: readonly Goal[];
  /** Whether the input before this one is unknown. */
  readonly isFirst: boolean;
}

/** A plan is done when an iteration promises less than this share of its cost, plus a floor. */
const TOLERANCE = { share: 1e-3, floor: 1e-7 };
const ITERATIONS = { warm: 8, trial: 6, cold: 60 };
const SHARES = [1, 0.4, 0.1];
const DAMPING = { least: 1, most: 1e6, factor: 10 };

/** For a new target, so many guesses are made, and the cheapest few improved. */
const GUESSES = { made: 48, improved: 6 };

/** A plan that ends with a higher cost than this in each step may be in a poor local minimum. */
const ARRIVED = 0.01;

export class Planner {
  /** The rows of past inputs that a step reads, or that the cost of a change does. */
  readonly depth: number;
  best: Plan;
  #trial: Plan;
  readonly #pass: BackwardPass;
  readonly #state: Float64Array;
  readonly #deviation: Float64Array;
  readonly #random = randomStream(1, "guesses");
  #situation!: Situation;

  constructor(readonly plant: Plant, readonly rules: InputRules, readonly horizon: number) {
    const depth = this.depth = Math.max(1, ...plant.taps.map(({ lag }) => lag));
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
    const { plant, depth, rules: { low, high, rates, efforts } } = this;
    const { drift, past, goals, isFirst } = this.#situation;
    const plan = this.#trial;
    const { inputs, states } = plan;
    const state = this.#state;
    const m = low.length;
    let cost = 0;
    state.set(this.#situation.state);
    states.set(state);
    inputs.set(past);
    for (let k = 0; k < this.horizon && !(cost >= bound && bound < Infinity); k++) {
      choose(k);
      for (let a = 0; a < m; a++) {
        const at = (depth + k) * m + a;
        const before = inputs[at - m];
        const rate = isFirst && k === 0 ? Infinity : rates[a];
        const wanted = Number.isNaN(inputs[at]) ? before : inputs[at];
        // The range comes first, should the input that it took over lie outside.
        inputs[at] = Math.min(
          Math.max(Math.min(Math.max(wanted, before - rate), before + rate), low[a]),
          high[a],
        );
        cost += efforts[a] * (inputs[at] - before) ** 2;
      }
      plant.advance(state, inputs, depth + k);
      plant.slopes(plan.slopes[k]);
      for (let i = 0; i < state.length; i++) {
        states[(k + 1) * state.length + i] = state[i] += drift[i];
      }
      plan.miss = 0;
      for (const goal of goals) {
        plan.miss += residualOf(goal, valueOf(plant, state, goal.index)) ** 2;
      }
      cost += plan.miss;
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
    const m = this.rules.low.length;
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

  /** Improves the best plan, and says whether it converged. */
  #improve(iterations: number): boolean {
    const { goals, isFirst } = this.#situation;
    let damping = 0;
    for (let iteration = 0; iteration < iterations && damping <= DAMPING.most; iteration++) {
      const { cost } = this.best;
      const promised = this.#pass.run(this.best, goals, { damping, isFirst });
      if (!(cost < Infinity && Number.isFinite(promised))) return false;
      const enough = TOLERANCE.share * cost + TOLERANCE.floor;
      const share = SHARES.slice(0, promised < enough ? 1 : undefined).find((share) => {
        this.#run(this.#follow(share, 0), cost);
        return this.#trial.cost < cost;
      });
      if (share !== undefined) this.#adopt();
      if (promised < enough || (share === 1 && cost - this.best.cost < enough)) return true;
      damping = share === undefined
        ? Math.max(DAMPING.least, damping * DAMPING.factor)
        : damping / DAMPING.factor;
    }
    return false;
  }

  /** From step `from` on, each input swings between its limits at a random pace. */
  #swinging(from: number): (k: number) => void {
    const { best, depth, horizon, rules: { low, high } } = this;
    const { inputs } = this.#trial;
    const { uniform } = this.#random;
    const waves = low.map(() => ({
      rate: Math.PI / horizon * 8 ** uniform() / 2,
      phase: 2 * Math.PI * uniform(),
    }));
    return (k) =>
      waves.forEach(({ rate, phase }, a) => {
        const at = (depth + k) * low.length + a;
        inputs[at] = k < from ? best.inputs[at] : Math.sin(rate * k + phase) < 0 ? low[a] : high[a];
      });
  }

  #replay(inputs: Float64Array): void {
    const m = this.rules.low.length;
    this.#run((k) =>
      this.#trial.inputs.set(
        inputs.subarray((this.depth + k) * m, (this.depth + k + 1) * m),
        (this.depth + k) * m,
      )
    );
    this.#adopt();
  }

  /** Plans without an earlier plan to go by. */
  start(situation: Situation): boolean {
    this.#situation = situation;
    const { past } = situation;
    const m = this.rules.low.length;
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
    return this.#improve(ITERATIONS.cold);
  }

  /** Plans one step after the last plan, and from it. */
  advance(situation: Situation): boolean {
    this.#situation = situation;
    this.#run(this.#follow(0, 1));
    this.#adopt();
    if (this.best.cost === Infinity) return this.start(situation);
    const isConverged = this.#improve(ITERATIONS.warm);
    if (this.best.miss < ARRIVED) return isConverged;
    this.#run(
      this.#swinging(Math.floor(this.horizon * this.#random.uniform() ** 2)),
      this.best.cost,
    );
    if (!(this.#trial.cost < this.best.cost)) return isConverged;
    this.#adopt();
    return this.#improve(ITERATIONS.warm);
  }
}
