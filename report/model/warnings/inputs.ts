import { Regressions, type Term, termsAt as at } from "../../../estimators/lags.ts";
import type { Series } from "../../../estimators/validation/series.ts";
import { type Assessment, fitPercent } from "../../../model/assessment.ts";
import { rootMeanSquare } from "../../../numerics/statistics/descriptive.ts";
import { plainNumber } from "../quantities.ts";
import { FITS } from "../verdict.ts";

// Whether the inputs can teach anything, and whether the right columns are inputs.

const MOST_ROWS = 3000;

/** The share of a term's standard deviation that the others leave unexplained. */
function unexplained(fits: Regressions, target: Term, terms: readonly Term[]): number {
  return fits.misfits([target], terms)[0] / fits.misfits([target], [])[0];
}

/**
 * An input with less than this share of its own, or of anything new, cannot be told from the rest.
 */
const TIED = 0.01;
const REPEATS = 1e-6;

const ROWS_PER_TERM = 4;

export function excitationWarnings(series: Series, isPoor: boolean): string[] {
  const fits = new Regressions(series, 2, MOST_ROWS);
  const { states, inputs } = series.columns;
  if (fits.rows.length < ROWS_PER_TERM * (states.length + inputs.length + 2)) return [];
  return fits.inputs.flatMap((column, j) => {
    const name = `"${inputs[j]}"`;
    const values = series.inputs.filter((_, place) => place % inputs.length === j);
    const changes = values.filter((value, row) => row > 0 && value !== values[row - 1]).length;
    if (changes === 0) {
      return `${name} never changes, so its effect cannot be learnt. Vary it in the experiment, or leave it out of --inputs`;
    }
    if (unexplained(fits, [column, 0], at(fits.states, 0)) < TIED) {
      return `${name} is a multiple of the ${
        states.length > 1 ? "states" : "state"
      }, as under feedback, so its own effect cannot be learnt. Record again with an independent signal added to it`;
    }
    if (unexplained(fits, [column, 0], at(fits.inputs.slice(0, j), 0)) < TIED) {
      return `${name} moves together with another input, so their effects cannot be told apart. Vary them independently, or leave one out of --inputs`;
    }
    if (
      changes > 2 &&
      unexplained(fits, [column, 0], at([column], 1, 2)) <
        REPEATS * unexplained(fits, [column, 0], at([column], 1))
    ) {
      return `${name} is a single sine wave, so the model learns only that frequency. Excite the plant with random steps or a sum of sines`;
    }
    return changes <= 2 && isPoor
      ? `${name} changes only ${
        changes > 1 ? "twice" : "once"
      }, which says little about its effect. Record more steps, of different sizes`
      : [];
  });
}

/**
 * Knowing an input cuts a state's one-step error to this share, and no state does as much for it.
 */
const DRIVES = { effect: 0.75, feedback: 0.93 };
const MOST_STATES = 12;

/** A coarse sensor stands still too, but its steps are small beside its spread. */
const STEPPED = { stillShare: 0.5, leastSteps: 3, leastSize: 0.5 };

function movesInSteps(
  { states, stateMoments: { deviations } }: Series,
  rows: Int32Array,
  j: number,
): boolean {
  const width = deviations.length;
  const steps = Array.from(
    rows,
    (row) => (states[(row + 1) * width + j] - states[row * width + j]) / deviations[j],
  )
    .filter((step) => step !== 0);
  return steps.length >= STEPPED.leastSteps &&
    steps.length <= (1 - STEPPED.stillShare) * rows.length &&
    rootMeanSquare(steps) > STEPPED.leastSize;
}

/**
 * States that the model cannot foresee and the others do not drive. They drive another, or they
 * move in steps, which shows even where a dead time or noise hides their effect.
 */
export function unnamedInputWarnings(series: Series, assessment: Assessment): string[] {
  const { model, last, linear = model } = assessment.performance;
  const fitPercents = fitPercent(model, assessment);
  const fits = new Regressions(series, 2, MOST_ROWS);
  const all = [...fits.states, ...fits.inputs];
  const { states, inputs } = series.columns;
  if (states.length < 2 || states.length > MOST_STATES) return [];
  if (fits.rows.length < 5 * ROWS_PER_TERM * all.length) return [];
  const gain = (target: number, known: readonly number[]): number =>
    unexplained(fits, [target, -1], at(all, 0, 1)) /
    unexplained(fits, [target, -1], at(known, 0, 1));
  const drivesAnother = (j: number): boolean =>
    fits.states.some((other) =>
      other !== j && gain(other, all.filter((k) => k !== j)) < DRIVES.effect
    );
  return fits.states.filter((j) =>
    fitPercents[j] < FITS.fair &&
    model.oneStep[j] > DRIVES.effect * Math.min(linear.oneStep[j], last.oneStep[j]) &&
    gain(j, [j]) > DRIVES.feedback
  ).flatMap((j) => {
    const sign = drivesAnother(j)
      ? "drives the other states"
      : movesInSteps(fits.series, fits.rows, j) && "moves in steps";
    return sign
      ? `"${
        states[j]
      }" ${sign}, and nothing foretells it, as with an input. If it is one, give --inputs "${
        [...inputs, states[j]].join()
      }"`
      : [];
  });
}

/** How many times smaller a linear model's one-step error is with feedthrough than without. */
function feedthroughGain(series: Series): number {
  const lags = [0, 1, 2, 3];
  const fits = new Regressions(series, lags.length, MOST_ROWS);
  const past = at([...fits.states, ...fits.inputs], ...lags);
  if (fits.rows.length < 10 * past.length) return 1;
  return Math.exp(fits.logMisfit(past) - fits.logMisfit([...past, ...at(fits.inputs, -1)]));
}

const MUCH_BETTER = 1.5;

export function feedthroughWarnings(series: Series): string[] {
  const gain = series.feedthrough || series.inputs.length === 0 ? 1 : feedthroughGain(series);
  return gain > MUCH_BETTER
    ? [
      `the inputs at the predicted instant cut a linear model's one-step error ${
        plainNumber(gain, 2)
      } times. Unless a controller sets them from the states, fit again with --feedthrough`,
    ]
    : [];
}
