import { isLinear } from "../starts/growth.ts";
import { averaged } from "../training/averaging.ts";
import { judged } from "../training/train.ts";
import { isAveraged, lessonOf, type Problem } from "./problem.ts";
import { beats, clearlyBeats, scoreOf, scoresOf, simplestNearBest, type Trial } from "./trials.ts";

const BLENDED = { many: 8, few: 3 };

/**
 * The best few delay forms averaged. With little data, that cancels much of what each got wrong.
 */
function blendOf(trials: readonly Trial[], problem: Problem, count: number): Trial | undefined {
  const ranked = trials.filter(({ form }) => form.hidden === 0 && !isLinear(form)).sort((a, b) =>
    scoreOf(a) - scoreOf(b)
  );
  const parts = ranked.filter(({ root }) => root === ranked[0].root).slice(0, count);
  if (parts.length < 2) return;
  const members = problem.splits.map((split, k) =>
    judged(
      averaged(parts.map(({ members }) => members[k])),
      lessonOf(problem, split, parts[0].structure),
    )
  );
  return { ...parts[0], members };
}

/**
 * The simplest trial near the best. A mixture is a rough guess at the form, and the best of many
 * scores is partly luck. So it gives way to the widest blend that it does not clearly beat.
 */
export function chooseTrial(trials: readonly Trial[], problem: Problem): Trial {
  const single = simplestNearBest(trials);
  if (!isAveraged(problem, single.size)) return single;
  if (single.form.clusters === 1) {
    const blend = blendOf(trials, problem, BLENDED.few);
    return blend && beats(scoresOf(blend), scoresOf(single)) ? blend : single;
  }
  for (const count of [BLENDED.many, BLENDED.few]) {
    const blend = blendOf(trials, problem, count);
    if (blend && !clearlyBeats(scoresOf(single), scoresOf(blend))) return blend;
  }
  return single;
}
