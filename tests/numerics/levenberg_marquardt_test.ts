import assert from "node:assert/strict";
import { minimize } from "../../numerics/optimize/levenberg_marquardt.ts";
import { inverseOf } from "../../numerics/linear/eigen.ts";
import { combine } from "../../numerics/linear/logarithm.ts";
import { dot, multiply, transpose } from "../../numerics/linear/matrix.ts";
import { complete } from "../../support/work.ts";
import { assertClose } from "../helpers/assert_close.ts";

/** Half the sum of the squared residuals, with derivatives by differences. */
function leastSquares(residualsOf) {
  let curvature;
  let descent;
  return {
    cost: (point) => dot(residualsOf(point), residualsOf(point)) / 2,
    approximate(point) {
      const here = residualsOf(point);
      const columns = Array.from(
        point,
        (value, j) =>
          residualsOf(point.with(j, value + 1e-7)).map((moved, i) => (moved - here[i]) / 1e-7),
      );
      curvature = multiply(columns, transpose(columns));
      descent = columns.map((column) => -dot(column, here));
      return curvature[0][0];
    },
    step(point, damping) {
      const move = inverseOf(combine(1, curvature, damping)).map((row) => dot(row, descent));
      return {
        point: point.map((value, j) => value + move[j]),
        promised: (dot(move, descent) + damping * dot(move, move)) / 2,
      };
    },
  };
}

const PROBLEMS = {
  "a curved valley": [([x, y]) => [10 * (y - x * x), 1 - x], [-1.2, 1], [1, 1]],
  "a decay": [
    ([size, rate]) => [0, 1, 2, 4].map((t) => size * Math.exp(-rate * t) - 3 * Math.exp(-t / 2)),
    [1, 3],
    [3, 0.5],
  ],
  "a cost that is no number beyond a wall": [([x]) => [Math.log(x) + 5], [4], [Math.exp(-5)]],
};
const OPTIONS = { iterations: 200, tolerance: () => 1e-14, damping: 1e-4 };

for (const [name, [residualsOf, start, least]] of Object.entries(PROBLEMS)) {
  Deno.test(`Levenberg–Marquardt finds the least of ${name}`, () => {
    const { point, ending } = complete(
      minimize(leastSquares(residualsOf), Float64Array.from(start), OPTIONS),
    );
    assertClose(point, least, 1e-6);
    assert.notEqual(ending, "out of iterations");
  });
}

Deno.test("it says when it ran out of iterations", () => {
  const [residualsOf, start] = PROBLEMS["a curved valley"];
  const { iterations, ending } = complete(
    minimize(leastSquares(residualsOf), Float64Array.from(start), { ...OPTIONS, iterations: 2 }),
  );
  assert.deepEqual([iterations, ending], [2, "out of iterations"]);
});
