import { filterRunner } from "../../../model/refined/filter_runner.ts";
import type { Dynamics } from "../../../model/refined/state_space.ts";
import { median } from "../../../numerics/statistics/descriptive.ts";
import type { Work } from "../../../support/work.ts";
import { judge, type Verdict } from "../../held_out/judge.ts";
import type { Split } from "../../held_out/splits.ts";
import { Descent } from "./descent.ts";
import { hasLinearForm } from "./parameters.ts";
import { calibrate, trusting } from "./track.ts";
import type { Material } from "./windows.ts";

/** A model with one correction, and where its training stands. */
export interface Learner {
  readonly dynamics: Dynamics;
  /** The length of its last windows. */
  readonly horizon: number;
  readonly damping: number;
  /** How far its filter trusts measurements over the model. */
  readonly trust: number;
  /** The share of the cost that each of its last iterations still gained. */
  readonly pace?: number;
}

export interface Trained extends Learner {
  readonly verdict: Verdict;
}

export interface Schedule {
  /** Taken in turn. */
  readonly horizons: readonly number[];
  /** The most iterations at each. */
  readonly iterations: number;
  readonly rows: number;
  readonly ridge: number;
  readonly seed: number;
}

export type Lesson = Material & Split;

export const TRUSTS: readonly number[] = [0.003, 0.03, 0.3, 3];

/** An iteration that lowers the cost by less than this share has stalled. */
const STALLED = 3e-4;
const MOST_STALLS = 3;
const JUDGED_EVERY = 6;

export function judged(learner: Learner, lesson: Lesson): Trained {
  const dynamics = trusting(learner.dynamics, learner.trust);
  const runner = filterRunner(
    dynamics,
    { ...lesson.series.columns, delays: lesson.delays },
    lesson.dictionary,
  );
  const verdict = judge(runner, lesson.series, lesson);
  // A linear model has no wild runs, and under disturbances the typical one favours a slow pole.
  const steady = dynamics.space.corrections.every(hasLinearForm) ? verdict.score : verdict.steady;
  return { ...learner, dynamics, verdict: { ...verdict, steady } };
}

/** The model under each setting of its filter. */
export function retuned(learner: Learner, lesson: Lesson): Trained[] {
  return TRUSTS.map((trust) => judged({ ...learner, trust }, lesson));
}

export function bestOf(choices: readonly Trained[], by: "score" | "steady" = "score"): Trained {
  return choices.reduce((a, b) => b.verdict[by] < a.verdict[by] ? b : a);
}

/**
 * Trains at growing horizons, and gives the model as it stood at each checkpoint, with its verdict.
 * Free starts can hide an unstable model, so the training cost cannot choose among them.
 */
export function* train(start: Learner, lesson: Lesson, schedule: Schedule): Work<Trained[]> {
  const { horizons, iterations, seed } = schedule;
  const checkpoints: Trained[] = [];
  let latest: Learner = start;
  for (const [stage, horizon] of horizons.entries()) {
    const damping = Math.min(Math.max(10 * latest.damping, 1e-9), 1e-2);
    const descent = new Descent(latest.dynamics, lesson, {
      ...schedule,
      horizon,
      damping,
      seed: 100 * seed + stage,
    });
    let stalls = descent.isUsable ? 0 : MOST_STALLS;
    let current: Trained | undefined;
    const gains: number[] = [];
    for (let iteration = 1; iteration <= iterations; iteration++) {
      yield (stage + (iteration - 1) / iterations) / horizons.length;
      if (stalls < MOST_STALLS) {
        const gain = descent.iterate();
        gains.push(gain);
        stalls = gain === 0 ? stalls + 2 : gain < STALLED ? stalls + 1 : 0;
        current = undefined;
      }
      if (iteration % JUDGED_EVERY > 0 && iteration < iterations) continue;
      if (!current && descent.isUsable) {
        const { space, track } = descent.result();
        const dynamics = calibrate(space, lesson.series, track, start.dynamics.observer.rows);
        const pace = median(gains.slice(-3)) || 0;
        latest = {
          dynamics,
          horizon,
          damping: descent.optimizer.damping,
          trust: start.trust,
          pace,
        };
      }
      checkpoints.push(current ??= judged(latest, lesson));
    }
    descent.release();
  }
  return checkpoints;
}
