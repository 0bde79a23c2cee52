import { turnsFrom } from "../numerics/angles.ts";
import { toRows } from "../numerics/linear/matrix.ts";
import { countOf, describe } from "../support/describe.ts";
import { InputError } from "../support/input_error.ts";
import { halfWidths } from "./assessment.ts";
import { bandAbout } from "./bounds.ts";
import { createRunner, type StartNeeds, startNeeds, stepError } from "./create_runner.ts";
import { type Bound, forecastBound, hasDiverged } from "./divergence.ts";
import { waveAt } from "./inputs/calendar.ts";
import { inputColumns } from "./inputs/columns.ts";
import type { ModelData, ModelSource } from "./model_data.ts";
import { RIVALRY, Rivals } from "./rivals.ts";
import type { Runner } from "./runner.ts";

/**
 * A state, or recent states as rows, oldest first. A model with n delays needs n + 1 rows. A
 * state-space one uses as many or as few as it is given, and NaN in them is a missing value.
 */
export type Start = ArrayLike<number> | readonly ArrayLike<number>[];

/** Options of one step. */
export interface StepOptions {
  /**
   * For a model with inputs, their rows, starting at the instant of the start's first row. A step
   * uses those up to the instant that it leaves, and with feedthrough the one that it reaches too.
   * Rows that end before the calendar's inputs get their means over a cycle.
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

/** The same for a step of a free run, with the error that has built up by then. */
export interface RunUncertainty extends Uncertainty {
  /** For each state, the lower edge of the band that holds nine measurements in ten. */
  readonly low: number[];
  /** Its upper edge. */
  readonly high: number[];
}

/** A free run. */
export interface Rollout {
  /** The start, and then a state for each step. From `divergedAt` on they are NaN. */
  readonly states: number[][];
  /** The index of the first state that lies outside the training data, if a step left from one. */
  readonly leftAt?: number;
  /** The index of the first state that ran away, if one did. */
  readonly divergedAt?: number;
  /** If asked for, one entry for each step before any divergence. */
  readonly uncertainty?: RunUncertainty[];
}

/** A free run that is taken step by step, and keeps nothing. */
export interface FreeRun {
  leftAt?: number;
  divergedAt?: number;
  /** The next state, or undefined if it has run away. */
  next(): number[] | undefined;
  /** For the state that `next` just gave. */
  uncertainty(state: readonly number[]): RunUncertainty;
}

/** The most steps of a run that is kept whole. */
export const MAX_STEPS = 50_000_000;

function isWhole(row: ArrayLike<number> | undefined, width: number): boolean {
  let valid = row?.length === width;
  for (let j = 0; valid && j < width; j++) valid = Number.isFinite(row![j]);
  return valid;
}

function isPartlyMeasured(row: ArrayLike<number> | undefined, width: number): boolean {
  const values = row?.length === width ? Array.from(row) : [];
  return values.some(Number.isFinite) &&
    values.every((value) => Number.isFinite(value) || Number.isNaN(value));
}

function checkRow(
  row: ArrayLike<number> | undefined,
  names: readonly string[],
  what: string,
  index?: number,
): ArrayLike<number> {
  if (isWhole(row, names.length)) return row!;
  const found = typeof row === "object" && row?.length >= 0
    ? `[${Array.from(row).slice(0, 12).map(describe).join(", ")}]`
    : describe(row);
  const where = index === undefined ? what : `${what}, row ${index}`;
  throw new InputError(
    `${where}: expected a finite number for each of ${names.join(", ")}, found ${found}`,
  );
}

function copyRow(
  row: ArrayLike<number> | undefined,
  width: number,
  out: Float64Array,
  at: number,
): void {
  for (let j = 0; j < width; j++) out[at * width + j] = Number.isFinite(row?.[j]) ? row![j] : NaN;
}

/** Runs a model from rows as users have them: it checks them, and wraps angles. */
export class Forecaster {
  readonly runner: Runner;
  readonly #data: ModelData;
  readonly #needs: StartNeeds;
  readonly #bound: Bound;
  readonly #next: Float64Array;
  readonly #signals = { states: new Float64Array(), inputs: new Float64Array() };
  readonly #calendarMeans: number[];
  /** They are made only if a band is asked for. */
  #rivals?: Rivals;

  constructor(readonly source: ModelSource) {
    const data = this.#data = source.data;
    this.#needs = startNeeds(source);
    this.#calendarMeans = inputColumns(data.layout).flatMap(({ waves = [] }) => waves).map((wave) =>
      waveAt(wave)
    );
    this.runner = createRunner(source);
    this.#bound = forecastBound(data);
    this.#next = new Float64Array(data.layout.states.length);
  }

  /** The first row that a filter can start from: whole rows, and then no missing input. */
  #earliestRow(rows: readonly ArrayLike<number>[], inputs: StepOptions["inputs"]): number {
    const { states, inputs: names } = this.#data.layout;
    const { delays, takesGaps } = this.#needs;
    let earliest = rows.length - 1 - delays;
    let whole = delays + 1;
    for (let row = earliest - 1; row >= 0; row--) {
      if (rows[row]?.length !== states.length) break;
      if (names.length > 0 && !isWhole(inputs?.[row], names.length)) break;
      whole = takesGaps || isWhole(rows[row], states.length) ? whole + 1 : 0;
      if (whole > delays) earliest = row;
    }
    return earliest;
  }

  #checkInputs(inputs: StepOptions["inputs"], now: number, steps: number): number {
    const { inputs: names, feedthrough } = this.#data.layout;
    const needed = names.length > 0 && steps > 0 ? now + steps + Number(feedthrough) : 0;
    if ((inputs?.length ?? 0) < needed) {
      throw new InputError(
        `inputs: expected ${countOf(needed, "row")} of ${names.join(", ")}, found ${
          inputs?.length ?? "none"
        }`,
      );
    }
    if (names.length === 0 && inputs?.[0]?.length) {
      throw new InputError("inputs: the model has none");
    }
    for (let i = Math.max(0, now - this.#needs.inputLag); i < needed; i++) {
      checkRow(inputs![i], names, "inputs", i);
    }
    return needed;
  }

  /** With the calendar's inputs, in so many rows, where they are left out. */
  #completed(inputs: StepOptions["inputs"], length: number): StepOptions["inputs"] {
    const means = this.#calendarMeans;
    const given = this.#data.layout.inputs.length - means.length;
    if (means.length === 0 || (inputs?.[0]?.length ?? 0) !== given) return inputs;
    if (given === 0) return Array<number[]>(length).fill(means);
    return inputs!.map((row) => [...Array.from(row), ...means]);
  }

  /** Starts the runner, and gives the start's last row among the signals. */
  #begin(start: Start, given: StepOptions["inputs"], steps: number): number {
    const { layout: { states, inputs: { length: width } }, observer } = this.#data;
    const { delays, takesGaps } = this.#needs;
    const isRows = typeof start?.[0] === "object";
    const rows = (isRows ? start : [start]) as readonly ArrayLike<number>[];
    const now = rows.length - 1;
    if (now < delays) {
      throw new InputError(
        `start: expected at least ${delays + 1} rows for ${countOf(delays, "delay")}, found ${
          now + 1
        }`,
      );
    }
    for (let row = now; row >= now - delays; row--) {
      if (takesGaps && isPartlyMeasured(rows[row], states.length)) continue;
      checkRow(rows[row], states, "start", isRows ? row : undefined);
    }
    const inputs = this.#completed(given, now + steps + 1);
    const end = Math.max(now + 1, this.#checkInputs(inputs, now, steps));
    const first = observer ? this.#earliestRow(rows, inputs) : now - delays;

    const signals = this.#signals;
    const lengths = { states: (now + 1 - first) * states.length, inputs: (end - first) * width };
    if (signals.states.length !== lengths.states) signals.states = new Float64Array(lengths.states);
    if (signals.inputs.length !== lengths.inputs) signals.inputs = new Float64Array(lengths.inputs);
    for (let row = first; row <= now; row++) {
      copyRow(rows[row], states.length, signals.states, row - first);
    }
    for (let row = first; row < end; row++) {
      copyRow(inputs?.[row], width, signals.inputs, row - first);
    }
    this.runner.start(signals, 0, now - first);
    return now - first;
  }

  /** Takes the step that leaves row `now`, and gives the state as the user's data would have it. */
  #step(inputs: Float64Array, now: number): number[] {
    const { angles } = this.#data.layout;
    const next = this.#next;
    this.runner.step(inputs, now, next);
    const state = new Array<number>(next.length);
    for (let j = 0; j < next.length; j++) state[j] = next[j];
    for (let k = 0; k < angles.length; k++) {
      const { index, period, start } = angles[k];
      if (start !== undefined) state[index] -= turnsFrom(start + period / 2, state[index], period);
    }
    return state;
  }

  /**
   * The model's own state at a start, with the inputs held, by default at their means. The array is
   * reused.
   */
  stateAt(start: Start, held?: ArrayLike<number>): Float64Array {
    const { layout, scaling: { offset } } = this.#data;
    const means = offset.subarray(offset.length - layout.inputs.length);
    this.#begin(start, Array.from({ length: start?.length ?? 0 }, () => held ?? means), 0);
    return this.runner.state;
  }

  /** The uncertainty of the last step. */
  uncertainty(): Uncertainty {
    const { dynamics } = this.runner;
    return {
      error: stepError(this.#data, "error", dynamics),
      interval: stepError(this.#data, "interval", dynamics),
      outside: dynamics.isOutside(),
    };
  }

  /** Without held-out runs to go by, the errors of single steps are taken to add up at random. */
  #inRun(state: readonly number[], step: number, shown: number, rivals: Rivals): RunUncertainty {
    const { assessment, bounds, layout: { delays } } = this.#data;
    const own = this.uncertainty();
    const widths = assessment
      ? halfWidths(assessment, { step, shown, needed: delays + 1 })
      : own.interval.map((width) => width * Math.sqrt(step));
    const widened = rivals.disagreement(state).map((gap, j) => Math.max(widths[j], RIVALRY * gap));
    return { ...own, ...bandAbout(state, widened, bounds) };
  }

  predict(start: Start, inputs: StepOptions["inputs"]): number[] {
    const now = this.#begin(start, inputs, 1);
    return this.#step(this.#signals.inputs, now);
  }

  /** A run whose next step leaves row `now` of these inputs, after `shown` rows. */
  #runFrom(inputs: Float64Array, now: number, shown: number): FreeRun {
    let steps = 0;
    let rivalSteps = 0;
    const run: FreeRun = {
      leftAt: undefined,
      divergedAt: undefined,
      next: () => {
        const state = this.#step(inputs, now + steps);
        if (run.leftAt === undefined && this.runner.dynamics.isOutside()) run.leftAt = steps;
        steps++;
        if (!hasDiverged(this.#next, this.#bound)) return state;
        run.divergedAt = steps;
      },
      uncertainty: (state) => {
        const rivals = this.#rivals ??= new Rivals(this.source);
        if (rivalSteps === 0) rivals.start(this.#signals, shown - 1);
        while (rivalSteps < steps) rivals.step(inputs, now + rivalSteps++);
        return this.#inRun(state, steps, shown, rivals);
      },
    };
    return run;
  }

  /**
   * Starts a run from rows, with checked `inputs` in one flat array from their first instant on.
   */
  open(start: readonly ArrayLike<number>[], inputs: Float64Array): FreeRun {
    const { length: width } = this.#data.layout.inputs;
    const shown = this.#begin(
      start,
      width > 0 ? toRows(inputs.subarray(0, start.length * width), width) : [],
      0,
    ) + 1;
    return this.#runFrom(inputs, start.length - 1, shown);
  }

  rollout(start: Start, options: RunOptions): Rollout {
    const { steps, inputs } = options ?? {};
    if (!Number.isInteger(steps) || steps < 0 || steps > MAX_STEPS) {
      throw new InputError(
        `steps: expected a whole number from 0 to ${MAX_STEPS}, found ${describe(steps)}`,
      );
    }
    const now = this.#begin(start, inputs, steps);
    const first = Array.from(this.#signals.states.subarray(now * this.#next.length));
    return collect(this.#runFrom(this.#signals.inputs, now, now + 1), first, options);
  }
}

/** All of a run, after its `first` state. */
export function collect(
  run: FreeRun,
  first: number[],
  options: Omit<RunOptions, "inputs">,
): Rollout {
  const uncertainty: RunUncertainty[] | undefined = options.uncertainty ? [] : undefined;
  const states = [first];
  while (states.length <= options.steps) {
    const state = run.divergedAt === undefined ? run.next() : undefined;
    if (state) uncertainty?.push(run.uncertainty(state));
    states.push(state ?? first.map(() => NaN));
  }
  return { states, leftAt: run.leftAt, divergedAt: run.divergedAt, uncertainty };
}
