import assert from "node:assert/strict";
import { atan2, cos, exp, log, log2, norm, pow, sin } from "../../numerics/elementary.ts";
import { randomStream } from "../../numerics/statistics/random.ts";

const random = randomStream(1);
const spread = (most) => most * (2 * random.uniform() - 1);
const anySize = () => 10 ** spread(300);

const CASES = [
  [exp, Math.exp, () => [spread(700)], 2],
  [exp, Math.exp, () => [spread(1)], 2],
  [log, Math.log, () => [anySize()], 2],
  [log, Math.log, () => [1 + spread(0.7)], 2],
  [log2, Math.log2, () => [anySize()], 2],
  [sin, Math.sin, () => [spread(7)], 2],
  [sin, Math.sin, () => [spread(1e5)], 2],
  [cos, Math.cos, () => [spread(7)], 2],
  [atan2, Math.atan2, () => [spread(1), spread(1)], 3],
  [pow, Math.pow, () => [2 + spread(2), spread(3)], 40],
  [pow, Math.pow, () => [spread(2), Math.round(spread(9))], 6],
  [(...values) => norm(values), Math.hypot, () => [anySize(), spread(1), spread(1)], 2],
];

Deno.test("the elementary functions agree with the engine's to the last few bits", () => {
  for (const [own, engine, draw, units] of CASES) {
    for (let k = 0; k < 20_000; k++) {
      const values = draw();
      const error = Math.abs(own(...values) / engine(...values) - 1);
      assert.ok(error <= units * Number.EPSILON, `${engine.name}(${values}) is off by ${error}`);
    }
  }
});

Deno.test("and exactly at the edges", () => {
  const edges = [0, 1, Infinity, -Infinity, NaN];
  for (
    const [own, engine, values] of [
      [exp, Math.exp, [0, 710, 800, -745, -746, -800, Infinity, -Infinity, NaN]],
      [log, Math.log, [...edges, -1]],
      [log2, Math.log2, [...edges, 8, 2 ** 1023, 2 ** -1074]],
      [sin, Math.sin, [0, Infinity, NaN]],
      [cos, Math.cos, [0, Math.PI, Infinity, NaN]],
    ]
  ) assert.deepEqual(values.map(own), values.map(engine), engine.name);
  for (const a of [0, 1, -1, NaN]) {
    for (const b of [0, 1, -1, Infinity]) {
      assert.equal(atan2(a, b), Math.atan2(a, b));
      assert.equal(norm([a, b]), Math.hypot(a, b));
    }
  }
  assert.deepEqual([pow(0, 0.5), pow(0, 0), pow(Infinity, 0.25), pow(10, 22)], [
    0,
    1,
    Infinity,
    1e22,
  ]);
  assert.ok(Math.abs(sin(1e300)) <= 1);
});
