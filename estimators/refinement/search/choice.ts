import { isLinear } from "../starts/growth.ts";
import { averaged } from "../training/averaging.ts";
import { judged } from "../training/train.ts";
import { lessonOf, type Problem } from "./problem.ts";
import { beats, scoreOf, scoresOf, simplestNearBest, type Trial } from "./trials.ts";

const BLENDED = 3;

/**
 * The best few delay forms averaged. With little data, that cancels much of what each got wrong.
 */
function blendOf(trials: readonly Trial[], problem: Problem): Trial | undefined {
  const ranked = trials.filter(({ form }) => form.hidden === 0 && !isLinear(form)).sort((a, b) =>
    scoreOf(a) - scoreOf(b)
  );
  const parts = ranked.filter(({ root }) => root === ranked[0].root).slice(0, BLENDED);
  if (problem.splits.length === 1 || parts.length < 2) return;
  const members = problem.splits.map((split, k) =>
    judged(
      averaged(parts.map(({ members }) => members[k])),
      lessonOf(problem, split, parts[0].structure),
    )
  );
  return { ...parts[0], members };
}

/**
 * The simplest trial near the best. A mixture is a rough guess at the form, and gives way to a
 * blend that is no worse.
 */
export function chooseTrial(trials: readonly Trial[], problem: Problem): Trial {
  const single = simplestNearBest(trials);
  const blend = blendOf(trials, problem);
  if (!blend) return single;
  const isBetter = single.form.clusters > 1
    ? !beats(scoresOf(single), scoresOf(blend))
    : beats(scoresOf(blend), scoresOf(single));
  return isBetter ? blend : single;
}
