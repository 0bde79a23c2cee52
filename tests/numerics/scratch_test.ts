import assert from "node:assert/strict";
import { floats, scoped, scopedWork } from "../../numerics/memory/scratch.ts";
import { complete } from "../../support/work.ts";

const LARGE = 2 ** 18;

Deno.test("a scope frees its large arrays, and hands on those that it returns", () => {
  let dropped;
  let handed;
  const inner = scoped(() => {
    dropped = floats(LARGE);
    return { nested: [floats(LARGE).subarray(1)] };
  });
  scoped(() => {
    [handed] = inner().nested;
    assert.deepEqual([dropped.length, handed.length], [0, LARGE - 1]);
  })();
  assert.equal(handed.length, 0);
});

Deno.test("paused work keeps its arrays while other work ends", () => {
  const work = scopedWork(function* () {
    yield 0;
    const values = floats(LARGE);
    yield 0.5;
    return values.length;
  });
  const [first, second] = [work(), work()];
  for (const one of [first, second, second, first]) one.next();
  assert.deepEqual([complete(first), complete(second)], [LARGE, LARGE]);
});
