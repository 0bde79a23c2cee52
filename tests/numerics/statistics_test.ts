import assert from "node:assert/strict";
import { aggregate } from "../../mod.ts";
import { median } from "../../numerics/statistics/descriptive.ts";
import { wilcoxon } from "../../numerics/statistics/wilcoxon.ts";
import { assertClose } from "../helpers/assert_close.ts";
import { fixture } from "../helpers/data.ts";

const seeds = (values) => values.map((error) => ({ error }));

Deno.test("Wilcoxon's p equals SciPy's, with ties, zeros and infinities", () => {
  const restore = (values) => values.map((value) => value ?? Infinity);
  for (const { a, b, p } of JSON.parse(fixture("wilcoxon.json")).cases) {
    assertClose(wilcoxon(restore(a), restore(b)), p, 1e-7);
  }
});

Deno.test("equal samples, diverged or not, give p = 1", () => {
  assert.equal(wilcoxon([1, 2, Infinity], [1, 2, Infinity]), 1);
  assert.equal(wilcoxon([1], [2]), 1);
});

Deno.test("the interval is Student's", () => {
  const { error } = aggregate(seeds([1, 2, 3, 4, 5]));
  assertClose([error.mean, error.radius], [3, 2.7764451051977987 * Math.sqrt(0.5)], 1e-8);
  assert.ok(Number.isNaN(aggregate(seeds([1])).error.radius));
});

Deno.test("a win needs p below 0.05 and the lower mean, and a diverged seed is never dropped", () => {
  const low = [1, 2, 3, 4, 5, 6];
  const high = low.map((value) => 3 * value);
  const compare = (a, b) => aggregate(seeds(a), { against: seeds(b) }).error.comparison;
  assert.deepEqual(compare(low, high), { ratio: 3, p: 0.03125, outcome: "win" });
  assert.equal(compare(high, low).outcome, "loss");
  assert.equal(compare(low.slice(1), high.slice(1)).outcome, "tie");
  assert.deepEqual(compare(low, high.with(0, Infinity)), {
    ratio: Infinity,
    p: 0.03125,
    outcome: "win",
  });
  assert.equal(compare(low.with(0, Infinity), high).ratio, 0);
  assert.deepEqual(compare([Infinity], [Infinity]), { ratio: 1, p: 1, outcome: "tie" });
});

Deno.test("a median counts infinite values", () => {
  assert.deepEqual([[1, 9, Infinity], [1, Infinity], [Infinity, Infinity], [10, 2]].map(median), [
    9,
    Infinity,
    Infinity,
    6,
  ]);
});
