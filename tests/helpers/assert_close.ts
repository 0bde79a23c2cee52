import assert from "node:assert/strict";

function flat(values) {
  return typeof values === "number" ? [values] : Array.from(values).flatMap(flat);
}

/**
 * Equal to within `tolerance` times the largest expected entry, or times `floor` if that is more.
 */
export function assertClose(actual, expected, tolerance = 1e-12, floor = 0) {
  const found = flat(actual);
  const wanted = flat(expected);
  assert.equal(found.length, wanted.length);
  const limit = tolerance * wanted.reduce((most, value) => Math.max(most, Math.abs(value)), floor);
  found.forEach((value, i) =>
    assert.ok(
      Math.abs(value - wanted[i]) <= limit,
      `entry ${i}: expected ${wanted[i]}, found ${value}`,
    )
  );
}

export function assertBelow(value, limit) {
  assert.ok(value < limit, `expected less than ${limit}, found ${value}`);
}

/**
 * For random fits: at least this share of the outcomes must be true. `details` explain a failure.
 */
export function assertPassRate(outcomes, rate, details = outcomes) {
  const passed = outcomes.filter(Boolean).length;
  assert.ok(passed >= rate * outcomes.length, `${passed} of ${outcomes.length} passed: ${details}`);
}
