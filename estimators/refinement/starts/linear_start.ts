import type { StateSpace } from "../../../model/refined/state_space.ts";
import { columnDeviations } from "../../../numerics/linear/matrix.ts";
import type { Work } from "../../../support/work.ts";
import { isDriven, type Series } from "../../held_out/series.ts";
import { Descent } from "../training/descent.ts";
import { calibrate, type Track, trusting } from "../training/track.ts";
import {
  bestOf,
  judged,
  type Learner,
  type Lesson,
  retuned,
  type Trained,
  TRUSTS,
} from "../training/train.ts";
import { delayForm, fitArx, smoothed, steppingRows } from "./arx.ts";
import { whitened } from "./coordinates.ts";
import { growthOf, linearMap } from "./stability.ts";
import { delaysOf, type Structure } from "./structure.ts";

const SMOOTHING = [0, 2, 8];
const TRIAL = { horizon: 32, iterations: 4, rows: 1500 };
const FINAL = { horizons: [32, 128, 512, 2048], iterations: 6, rows: 5000 };
const START = { damping: 1e-6, trust: TRUSTS[2] };

function learnerOf(
  linear: { space: StateSpace; track: Track },
  series: Series,
  order: number,
): Learner {
  const { space, track } = whitened(linear.space, series, linear.track);
  return {
    ...START,
    horizon: 0,
    dynamics: trusting(calibrate(space, series, track, order), START.trust),
  };
}

function oneStepStart(series: Series, structure: Structure, reach: number): Learner | undefined {
  const smooth = smoothed(series, reach);
  const rows = steppingRows(smooth.stretches, delaysOf(structure));
  const { columns, stateMoments: { deviations } } = series;
  if (rows.length < 3 * structure.order * (columns.states.length + columns.inputs.length)) return;
  const arx = fitArx(smooth, structure, rows);
  const noise = columnDeviations(arx.residuals.values, deviations.length).map((misfit, j) => {
    const at = (row: number): number => row * deviations.length + j;
    const removed = [...rows].reduce(
      (sum, row) => sum + (series.states[at(row)] - smooth.states[at(row)]) ** 2,
      0,
    );
    return removed / rows.length + (misfit ** 2 + 1e-18) * deviations[j] ** 2;
  });
  const track = { rows, states: arx.states.values, noise };
  return learnerOf({ space: delayForm(series, structure, arx), track }, series, structure.order);
}

/** The one-step model, with a filter that stays on the measurements. */
export function followingStart(series: Series, structure: Structure): Learner | undefined {
  const start = oneStepStart(series, structure, 0);
  const trust = TRUSTS.at(-1)!;
  return start && { ...start, trust, dynamics: trusting(start.dynamics, trust) };
}

function descend(learner: Learner, lesson: Lesson, options: typeof TRIAL): Learner | undefined {
  const descent = new Descent(learner.dynamics, lesson, {
    ...options,
    damping: learner.damping,
    ridge: 1,
    seed: 0,
  });
  // A spare pole tends to turn unstable, and to fit the noise at each window's end.
  const growth = (): number => growthOf(descent.space, linearMap(descent.space));
  const most = Math.max(1 + 1 / options.horizon, growth() ** 2);
  for (let iteration = 0; iteration < options.iterations && descent.isUsable; iteration++) {
    if (descent.iterate(() => growth() <= most) < 1e-3 && iteration > 0) break;
  }
  const result = descent.isUsable ? descent.result() : undefined;
  descent.release();
  return result &&
    {
      ...learnerOf(result, lesson.series, learner.dynamics.observer.rows),
      horizon: options.horizon,
    };
}

/**
 * The linear model of a structure, trained on free-run error from the best of several one-step
 * fits. Undefined if the data is too short for it.
 */
export function* linearStart(structure: Structure, lesson: Lesson): Work<Trained | undefined> {
  const { series } = lesson;
  let best: Trained | undefined;
  for (const reach of SMOOTHING) {
    yield 0;
    const start = oneStepStart(series, structure, reach);
    const tried = start && descend(start, lesson, TRIAL);
    const trained = tried && judged(tried, lesson);
    if (trained && (!best || trained.verdict.score < best.verdict.score)) best = trained;
  }
  let latest: Learner | undefined = best;
  for (const [stage, horizon] of FINAL.horizons.entries()) {
    yield stage / FINAL.horizons.length;
    latest &&= descend(latest, lesson, { ...FINAL, horizon });
    if (!latest) break;
    const trained = judged(latest, lesson);
    if (trained.verdict.score < best!.verdict.score) best = trained;
    else if (stage > 0) break;
    if (lesson.training.every(({ start, end }) => end - start <= horizon)) break;
  }
  // Free runs explain what only disturbances drive by a pole near 1. One step finds the true pole.
  const oneStep = !isDriven(series) && followingStart(series, structure);
  const rivals = oneStep ? [judged({ ...oneStep, horizon: TRIAL.horizon }, lesson)] : [];
  return best && bestOf([...retuned(best, lesson), ...rivals]);
}
