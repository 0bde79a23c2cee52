// The search's rules, on tables of numbers and with no fit.

import assert from "node:assert/strict";
import { horizonsTo } from "../../estimators/state_space/training/train.ts";
import { isSound } from "../../estimators/validation/soundness.ts";
import {
  beats,
  predictableHorizon,
  ranked,
  smallestEqual,
} from "../../estimators/validation/comparison.ts";
import { runErrors } from "../../estimators/validation/free_runs.ts";
import { COMPARISON } from "../../estimators/validation/policy.ts";
import { Referee } from "../../estimators/validation/referee.ts";
import { createSeries, totalLength } from "../../estimators/validation/series.ts";
import { heldOutBlocks, splitSeries } from "../../estimators/validation/splits.ts";
import { plainLayout } from "../../model/layout.ts";
import { rootMeanSquare, trimmedMean } from "../../numerics/statistics/descriptive.ts";
import { randomStream } from "../../numerics/statistics/random.ts";
import { Board } from "../../search/board.ts";
import { chooseCommittee, soleMember, trimmedErrors } from "../../search/committee.ts";
import { selectionBiasOf } from "../../search/selection_bias.ts";
import { inlinePool } from "../../support/pool.ts";
import { complete } from "../../support/work.ts";
import { assertBelow, assertClose } from "../helpers/assert_close.ts";
import { generate } from "../helpers/plants.ts";

const scored = (scores, rows = 10_000, size = 1) => ({ scores, rows, size });
const ONES = [1, 1, 1, 1, 1];

const meanErrors = (blend) =>
  blend[0].member.errors.map((_, at) =>
    blend.reduce((sum, { member, weight }) => sum + weight * member.errors[at], 0)
  );

function seriesOf(values, inputs = []) {
  const episode = { states: Float64Array.from(values), inputs: Float64Array.from(inputs) };
  return createSeries([episode], { ...plainLayout(1), inputs: inputs.length > 0 ? ["u"] : [] });
}

const constant = (value) => ({ start() {}, step: (_inputs, _now, out) => out.fill(value) });

Deno.test("a gain counts when it is steady, or large in most groups, and the rows can show it", () => {
  for (
    const [scores, rows, proof, expected] of [
      [[0.95, 0.96, 0.95, 0.94, 0.95], 10_000, "usual", true],
      [[0.95, 0.96, 0.95, 0.94, 0.95], 200, "usual", false],
      [[0.8, 1.15, 0.9, 1.1, 0.95], 10_000, "usual", false],
      [[0.3, 1, 1.02, 0.99, 1], 10_000, "forLarger", false],
      [[0.7, 0.7, 0.7, 0.8, 2], 10_000, "forLarger", true],
      [[0.8, 0.8, 0.8, 0.8, 2], 10_000, "forFarBetter", false],
      [[1.1, 1.1, 1.1, 1.1, 1.1], 10_000, "usual", false],
    ]
  ) {
    assert.equal(
      beats(scored(scores, rows), scored(ONES, rows), COMPARISON[proof]),
      expected,
      `${scores}`,
    );
  }
});

Deno.test("the smallest that the leader does not beat is taken", () => {
  const [poor, equal, best] = [[2, 5], [1.005, 10], [1, 50]]
    .map(([error, size]) => scored(ONES.map(() => error), 10_000, size));
  assert.equal(smallestEqual([best, poor, equal]), equal);
  assert.equal(smallestEqual([poor, equal], scored(ONES.map(() => 0.5))), undefined);
});

Deno.test("the horizon ends where the models that are best at short range lose track", () => {
  const horizons = [1, 2, 4, 8, 16, 32, Infinity];
  const unstable = { errors: [0.05, 0.06, 0.08, 0.15, 0.5, 3, 9], reach: 32 };
  const meanReverting = { errors: [0.1, 0.15, 0.2, 0.25, 0.3, 0.3, 0.3], reach: Infinity };
  const asGoodAndStable = { errors: [0.052, 0.06, 0.07, 0.08, 0.1, 0.1, 0.1], reach: Infinity };
  assert.equal(predictableHorizon([unstable, meanReverting], horizons), 8);
  assert.equal(predictableHorizon([unstable, meanReverting, asGoodAndStable], horizons), Infinity);
  assert.equal(predictableHorizon([meanReverting], horizons), Infinity);
});

Deno.test("a committee averages members whose errors differ, and leaves out a poor one", () => {
  const scoresOf = (errors) =>
    ONES.map((_, k) => rootMeanSquare([...errors.subarray(200 * k, 200 * k + 200)]));
  const judge = (blend) => scoresOf(meanErrors(blend));
  const memberOf = (size, seed) => {
    const errors = Float32Array.from(generate(1000, (_, normal) => size * normal(), seed));
    return { errors, scores: scoresOf(errors), rows: 1000 };
  };
  const poor = memberOf(20, 9);
  const good = generate(8, (seed) => memberOf(1, seed));
  const committee = chooseCommittee([poor, ...good], judge, randomStream(1, "test"));
  assert.ok(committee.members.every(({ member }) => member !== poor));
  assertClose(committee.members.reduce((sum, { weight }) => sum + weight, 0), 1);
  assertBelow(Math.max(...committee.scores), 0.55);

  const exact = memberOf(1e-3, 10);
  assert.deepEqual(chooseCommittee([exact, ...good], judge, randomStream(1, "test")).members, [{
    member: exact,
    weight: 1,
  }]);
});

Deno.test("the referee scores a blend as it would the mean of its forecasts", () => {
  const series = seriesOf(generate(600, Math.sin));
  const referee = new Referee(series, splitSeries(series, 10), 10);
  const blend = [0.5, 0.3, 0.2].map((weight, seed) => ({
    member: { errors: Float32Array.from(generate(50_000, (_, normal) => seed + normal(), seed)) },
    weight,
  }));
  assertClose(
    referee.scores(referee.blendedSquares(blend), Infinity),
    referee.scores(referee.squares(meanErrors(blend)), Infinity),
    1e-6,
  );
});

Deno.test("a trimmed mean ignores a member that has run away", () => {
  for (const wild of [1e9, -1e9, NaN, Infinity]) {
    assertClose(trimmedMean([2, wild, 2, 2, 2], ONES, 0.3), 2);
  }
  assertClose(trimmedMean([4, 1, 2], [1, 1, 2], 0.25), 2);
  assertClose(trimmedMean([4, 1, 2], [1, 1, 2], 0), 2.25);
});

Deno.test("training reaches a long horizon in a few even stages", () => {
  assert.deepEqual(
    [[1, 1], [1, 8], [1, 64], [64, 16], [16, 4096]].map(([from, to]) => horizonsTo(from, to)),
    [[1], [8], [8, 64], [16], [102, 645, 4096]],
  );
});

Deno.test("a short record holds out each row once, and a long one a fifth of them", () => {
  for (const [rows, splits, share] of [[500, 5, 1], [5000, 3, 1], [50_000, 1, 0.2]]) {
    const all = heldOutBlocks(seriesOf(generate(rows, Math.sin)));
    const blocks = all.flat().sort((a, b) => a.start - b.start);
    assert.deepEqual([all.length, totalLength(blocks)], [splits, share * rows]);
    assert.ok(blocks.every(({ start }, k) => k === 0 || start >= blocks[k - 1].end));
  }
});

Deno.test("episodes that fit in a block are held out whole, and a longer one is cut", () => {
  const heldOutOf = (lengths) => {
    const episodes = lengths.map((rows) => ({
      states: Float64Array.from(generate(rows, Math.sin)),
      inputs: new Float64Array(),
    }));
    return heldOutBlocks(createSeries(episodes, plainLayout(1)))
      .map((blocks) => blocks.map(({ start, end }) => end - start));
  };
  assert.deepEqual(
    heldOutOf([90, 80, 70, 60, 50, 80, 70]),
    [[90], [80], [70, 60], [50, 80], [70]],
  );
  assert.deepEqual(heldOutOf([150, 350]), [[100], [50, 50], [100], [100], [100]]);
});

Deno.test("a family is never handed a held-out state, and is scored on those alone", () => {
  const rows = generate(600, (row) => row);
  const series = seriesOf(rows, rows);
  const referee = new Referee(series, splitSeries(series, 10), 10);
  // It recalls each row that it has seen exactly, and is one standard deviation off on any other.
  const fitter = {
    name: "memory",
    *fit(_spec, { states }) {
      yield 0;
      return { fitted: states, size: 1, work: 0 };
    },
    runner: (seen) => ({
      start() {},
      step: (_inputs, now, out) =>
        out.fill(now + 1 + (Number.isNaN(seen[now + 1]) ? series.stateMoments.deviations[0] : 0)),
    }),
  };
  const [{ errors }] = complete(new Board(referee, inlinePool).enter(fitter, [{}]));
  assertClose(errors, errors.map(() => 1), 1e-6);
  assert.ok(errors.length > 600);
});

Deno.test("a missing value is not scored, and a rare spike in the data loses no run", () => {
  const series = seriesOf(
    generate(1000, (row) => row === 500 ? 100 : row % 3 === 2 ? NaN : Math.sin(row)),
  );
  const run = { from: 0, now: 0, end: 1000 };
  const { errors, isLost } = runErrors(constant(0), series, run);
  assert.deepEqual([isLost, errors.filter(Number.isNaN).length], [false, 332]);
  assertBelow(errors[499], -20);
  assert.ok(runErrors(constant(100), series, run).isLost);
});

Deno.test("a choice among equals is biased by its luck, and a clear winner is not", () => {
  const judge = (blend) => [...meanErrors(blend)];
  const selectionBias = (table) =>
    selectionBiasOf(
      table.map((scores) => ({ scores, rows: 1000, errors: Float32Array.from(scores) })),
      { judge, judgeAsRun: judge },
      (candidates) => soleMember(ranked(candidates)[0]),
    );
  assert.equal(selectionBias([[1, 1, 1], [2, 2, 2]]), 1);
  // The first wins by its luck in one group, without which the second is chosen.
  assert.equal(selectionBias([[0.125, 1, 1], [1, 0.75, 0.75]]).toFixed(6), "2.000000");
});

Deno.test("without inputs, a saved model may lose track but not leave the data", () => {
  const values = generate(600, (_, normal) => normal());
  // It is right one step ahead, and then forecasts rows from elsewhere, shifted by an offset.
  const isSoundWith = (offset, inputs) => {
    const series = seriesOf(values, inputs);
    let first;
    const model = {
      start: (_signals, _from, now) => first = now,
      follow: (_signals, now, out) => out.fill(values[now + 1]),
      step: (_inputs, now, out) =>
        out.fill(now === first ? values[now + 1] : offset + values[(now + 300) % 600]),
    };
    const heldOut = { series, splits: splitSeries(series, 10), warmUp: 10 };
    return isSound(model, heldOut, { oneStep: [0.1], freeRun: [2] });
  };
  assert.deepEqual([isSoundWith(0), isSoundWith(1), isSoundWith(2), isSoundWith(2, values)], [
    true,
    true,
    false,
    true,
  ]);
});

Deno.test("a committee's own errors leave out a member that runs away", () => {
  const blend = [[0.1, 0.2], [0.1, 0.2], [0.1, 50], [0.1, 0.2]].map((errors) => ({
    member: { errors: Float32Array.from(errors) },
    weight: 0.25,
  }));
  assertClose(trimmedErrors(blend), [0.1, 0.2], 1e-6);
});

Deno.test("the heavier of two members does not decide alone", () => {
  const blend = [[0, 0.7], [1, 0.3]].map(([error, weight]) => ({
    member: { errors: Float32Array.of(error) },
    weight,
  }));
  assertClose(trimmedErrors(blend), [0.15 / 0.7], 1e-6);
});
