import { turnsFrom } from "../numerics/angles.ts";
import { countOf, describe } from "../support/describe.ts";
import { InputError } from "../support/input_error.ts";
import { type Bound, forecastBound, hasDiverged } from "./divergence.ts";
import { pushState, rowWidth, stateWidth } from "./layout.ts";
import type { ModelData } from "./model_data.ts";
import type { FittedPredictor } from "./operators/fitted_predictor.ts";
import { Stepper } from "./stepper.ts";

/** A state, or recent states as rows, oldest first. A model with n delays needs n + 1 rows. */
export type Start = ArrayLike<number> | readonly ArrayLike<number>[];

/** Options of one step. */
export interface StepOptions {
  /**
   * For a model with inputs, their rows, starting at the instant of the start's first row. A step
   * uses those up to the instant that it leaves, and with feedthrough the one that it reaches too.
   */
  readonly inputs?: readonly ArrayLike<number>[];
}

/** Options of a free run. */
export interface RunOptions extends StepOptions {
  /** How many states to predict. */
  readonly steps: number;
  /** Whether to give each step's uncertainty too. */
  readonly uncertainty?: boolean;
}

/** How far to trust one step, taken from an exact state. */
export interface Uncertainty {
  /** The expected absolute error of each state. */
  readonly error: number[];
  /** For each state, the distance within which the truth lies nine times in ten. */
  readonly interval: number[];
  /** Whether the step starts outside the training data, where neither figure can be relied on. */
  readonly outside: boolean;
}

/** A free run. */
export interface Rollout {
  /** The start, and then a state for each step. From `divergedAt` on they are NaN. */
  readonly states: number[][];
  /** The index of the first state that lies outside the training data, if a step left from one. */
  readonly leftAt?: number;
  /** The index of the first state that ran away, if one did. */
  readonly divergedAt?: number;
  /** If asked for, one entry for each step before any divergence. Errors add up over a run. */
  readonly uncertainty?: Uncertainty[];
}

const MAX_STEPS = 50_000_000;

function checkRow(
  row: ArrayLike<number> | undefined,
  names: readonly string[],
  what: string,
  index?: number,
): ArrayLike<number> {
  let valid = row?.length === names.length;
  for (let j = 0; valid && j < names.length; j++) valid = Number.isFinite(row![j]);
  if (valid) return row!;
  const found = typeof row === "object" && row?.length >= 0
    ? `[${Array.from(row).slice(0, 12).map(describe).join(", ")}]`
    : describe(row);
  const where = index === undefined ? what : `${what}, row ${index}`;
  throw new InputError(
    `${where}: expected a finite number for each of ${names.join(", ")}, found ${found}`,
  );
}

/**
 * Runs a model from rows as users have them: it checks them, keeps the delays, and wraps angles.
 */
export class Forecaster {
  readonly #data: ModelData;
  readonly #stepper: Stepper;
  readonly #bound: Bound;
  readonly #row: Float64Array;
  readonly #next: Float64Array;

  constructor(data: ModelData, predictor: FittedPredictor) {
    this.#data = data;
    this.#stepper = new Stepper(data, predictor);
    this.#bound = forecastBound(data);
    this.#row = new Float64Array(rowWidth(data.layout));
    this.#next = new Float64Array(data.layout.states.length);
  }

  /** Fills the row's states, and gives the index of the start's last row. */
  #begin(start: Start, inputs: StepOptions["inputs"], steps: number): number {
    const { layout } = this.#data;
    const { states, delays, angles } = layout;
    const row = this.#row;
    const d = states.length;
    const isRows = typeof start?.[0] === "object";
    const now = isRows ? start.length - 1 : 0;
    if (now < delays) {
      throw new InputError(
        `start: expected at least ${delays + 1} rows for ${countOf(delays, "delay")}, found ${
          now + 1
        }`,
      );
    }
    for (let lag = 0; lag <= delays; lag++) {
      const state = isRows
        ? checkRow(start[now - lag] as ArrayLike<number>, states, "start", now - lag)
        : checkRow(start as ArrayLike<number>, states, "start");
      for (let j = 0; j < d; j++) row[lag * d + j] = state[j];
    }
    for (const { index, period } of angles) {
      for (let j = index + d; j < stateWidth(layout); j += d) {
        row[j] -= turnsFrom(row[j - d], row[j], period);
      }
    }

    const needed = layout.inputs.length > 0 && steps > 0
      ? now + steps + Number(layout.feedthrough)
      : 0;
    if ((inputs?.length ?? 0) < needed) {
      throw new InputError(
        `inputs: expected ${countOf(needed, "row")} of ${layout.inputs.join(", ")}, found ${
          inputs?.length ?? "none"
        }`,
      );
    }
    if (layout.inputs.length === 0 && inputs?.[0]?.length) {
      throw new InputError("inputs: the model has none");
    }
    for (let i = now - delays; i < needed; i++) checkRow(inputs![i], layout.inputs, "inputs", i);
    return now;
  }

  /**
   * Takes the step that leaves instant `now`, and gives the state as the user's data would have it.
   */
  #step(inputs: StepOptions["inputs"], now: number): number[] {
    const { layout } = this.#data;
    const row = this.#row;
    const next = this.#next;
    const width = layout.inputs.length;
    let i = now + Number(layout.feedthrough);
    for (let at = stateWidth(layout); at < row.length; at += width, i--) {
      for (let j = 0; j < width; j++) row[at + j] = inputs![i][j];
    }
    this.#stepper.step(row, next);
    const state = new Array<number>(next.length);
    for (let j = 0; j < next.length; j++) state[j] = next[j];
    for (let k = 0; k < layout.angles.length; k++) {
      const { index, period, start } = layout.angles[k];
      if (start !== undefined) state[index] -= turnsFrom(start + period / 2, state[index], period);
    }
    return state;
  }

  #isOutside(): boolean {
    const { low, high, leverage } = this.#data.extent;
    const { scaled, gate } = this.#stepper;
    for (let j = 0; j < scaled.length; j++) {
      if (!(scaled[j] >= low[j] && scaled[j] <= high[j])) return true;
    }
    const g = gate.nearest(scaled);
    return !(gate.operatorSet.scaledLeverage(g, scaled) <= leverage[g]);
  }

  /** The start as the operators see it. Its inputs are undefined. */
  scaled(start: Start): Float64Array {
    this.#begin(start, undefined, 0);
    this.#stepper.scale(this.#row);
    return this.#stepper.scaled;
  }

  /** The cluster nearest to the last step's start. */
  nearest(): number {
    return this.#stepper.gate.nearest(this.#stepper.scaled);
  }

  /** The uncertainty of the last step. */
  uncertainty(): Uncertainty {
    const { error, interval } = this.#data.calibration;
    return {
      error: this.#stepper.spread(error),
      interval: this.#stepper.spread(interval),
      outside: this.#isOutside(),
    };
  }

  predict(start: Start, inputs: StepOptions["inputs"]): number[] {
    return this.#step(inputs, this.#begin(start, inputs, 1));
  }

  rollout(start: Start, options: RunOptions): Rollout {
    const { steps, inputs } = options ?? {};
    if (!Number.isInteger(steps) || steps < 0 || steps > MAX_STEPS) {
      throw new InputError(
        `steps: expected a whole number from 0 to ${MAX_STEPS}, found ${describe(steps)}`,
      );
    }
    const now = this.#begin(start, inputs, steps);
    const uncertainty: Uncertainty[] | undefined = options.uncertainty ? [] : undefined;
    const states = [Array.from(this.#row.subarray(0, this.#next.length))];
    let leftAt: number | undefined;
    let divergedAt: number | undefined;
    for (let step = 0; step < steps; step++) {
      const state = this.#step(inputs, now + step);
      if (leftAt === undefined && this.#isOutside()) leftAt = step;
      if (hasDiverged(this.#next, this.#bound)) {
        divergedAt = step + 1;
        break;
      }
      uncertainty?.push(this.uncertainty());
      states.push(state);
      pushState(this.#data.layout, this.#row, this.#next);
    }
    while (states.length <= steps) states.push(states[0].map(() => NaN));
    return { states, leftAt, divergedAt, uncertainty };
  }
}
