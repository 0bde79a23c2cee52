// The error of a saved model on new rows. It has seen every row, so only the folds that it imitates
// can show how much harder new ones are.

import type { Band, ByState, Performance } from "../../model/assessment.ts";

/** What is reported of some runs. */
export interface Figures {
  readonly performance: Performance;
  readonly band: Band;
}

/** How the saved model and the folds do in the same runs. */
interface Pair<Value> {
  readonly saved: Value;
  readonly folds: Value;
}

/**
 * Its own error on the rows that the folds `heldOut`, and what they lose there by not having seen
 * them. Rows that both were `fitted` to show what the folds would have done otherwise. Where the
 * saved model errs less than they do, it also loses less, in proportion.
 */
function savedError(heldOut: Pair<number>, fitted: Pair<number>): number {
  const ratio = fitted.saved / fitted.folds || 1;
  const loss = Math.max(0, heldOut.folds ** 2 - (heldOut.saved / ratio) ** 2);
  return Math.sqrt(heldOut.saved ** 2 + loss * Math.min(1, ratio ** 2));
}

function neverNarrowing(band: Band): Band {
  return band.map((row, k) =>
    row.map((_, j) => Math.max(...band.slice(0, k + 1).map((earlier) => earlier[j])))
  );
}

export function savedFigures(heldOut: Pair<Figures>, fitted: Pair<Figures>): Figures {
  function estimated(tableOf: (figures: Figures) => readonly ByState[]): ByState[] {
    const at = ({ saved, folds }: Pair<Figures>, k: number, j: number): Pair<number> => ({
      saved: tableOf(saved)[k][j],
      folds: tableOf(folds)[k][j],
    });
    return tableOf(heldOut.saved).map((row, k) =>
      row.map((_, j) => savedError(at(heldOut, k, j), at(fitted, k, j)))
    );
  }
  const { performance: saved } = heldOut.saved;
  const { performance: folds } = heldOut.folds;
  return {
    performance: {
      oneStep: saved.oneStep,
      freeRun: estimated((figures) => [figures.performance.freeRun])[0],
      byHorizon: estimated((figures) => figures.performance.byHorizon),
      diverged: Math.max(saved.diverged, folds.diverged),
      validSteps: folds.validSteps && Math.min(folds.validSteps, saved.validSteps!),
    },
    band: neverNarrowing(estimated(({ band }) => band)),
  };
}
