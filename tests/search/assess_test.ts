// The errors that are reported, for models whose errors are known.

import assert from "node:assert/strict";
import { assess } from "../../estimators/validation/assess.ts";
import { errorsByState } from "../../estimators/validation/free_runs.ts";
import { savedSteps } from "../../estimators/validation/one_step.ts";
import { createSeries } from "../../estimators/validation/series.ts";
import { splitSeries } from "../../estimators/validation/splits.ts";
import { plainLayout } from "../../model/layout.ts";
import { assertClose } from "../helpers/assert_close.ts";
import { generate } from "../helpers/plants.ts";

function heldOutOf(rows) {
  const values = Float64Array.from(generate(rows, (_, normal) => normal()));
  const layout = plainLayout(1, 1);
  const series = createSeries([{ states: values, inputs: values }], layout);
  return { series, splits: splitSeries(series, 10), warmUp: 10 };
}

/** Its every forecast of a row is off by `errorAt(row)`. */
function offBy({ series }, errorAt) {
  const step = (_signals, now, out) => out.fill(series.states[now + 1] + errorAt(now + 1));
  return { start() {}, step, follow: step };
}

for (const rows of [1000, 12_000]) {
  Deno.test(`a saved model's error on ${rows} rows is its own, with what its folds lose on new rows`, () => {
    const heldOut = heldOutOf(rows);
    const models = heldOut.splits.map(({ blocks }) =>
      offBy(
        heldOut,
        (row) => blocks.some(({ start, end }) => row >= start && row < end) ? 0.5 : 0.4,
      )
    );
    const reported = (error) => {
      const runner = offBy(heldOut, () => error);
      const filtered = { runner, rows: 10, steps: savedSteps(runner, models, heldOut) };
      const { assessment, promised } = assess({ models, selectionBias: 1 }, heldOut, {
        linear: [],
        filtered,
      });
      return [assessment.performance.model.freeRun, assessment.band.at(-1), promised.freeRun];
    };
    assertClose(reported(0.4), [0.5, 0.5, 0.5], 1e-5);
    assertClose(reported(0.1), [0.125, 0.125, 0.5], 1e-5);
    const worse = Math.hypot(0.72, 0.3);
    assertClose(reported(0.72), [worse, worse, 0.5], 1e-5);
  });
}

Deno.test("the single steps of a long record allow for its one fold's error on unseen rows", () => {
  const heldOut = heldOutOf(12_000);
  assert.equal(heldOut.splits.length, 1);
  const [{ blocks }] = heldOut.splits;
  const isHeldOut = (row) => blocks.some(({ start, end }) => row >= start && row < end);
  const [deviation] = heldOut.series.stateMoments.deviations;
  const reported = ({ harder, unseen }) => {
    const saved = offBy(heldOut, (row) => isHeldOut(row) ? 0.1 * harder : 0.1);
    const fold = offBy(heldOut, (row) => isHeldOut(row) ? 0.2 * harder * unseen : 0.2);
    return deviation * errorsByState(savedSteps(saved, [fold], heldOut), 1)[0];
  };
  assertClose(reported({ harder: 1, unseen: 1.3 }), 0.13, 1e-5);
  assertClose(reported({ harder: 1.3, unseen: 1 }), 0.13, 1e-5);
});
