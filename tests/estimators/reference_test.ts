// Stored numbers: every parameter of an independent NumPy implementation of preset `paper`.

import assert from "node:assert/strict";
import { cw, edmd, fit, gmm } from "../../mod.ts";
import { monomials } from "../../numerics/monomials.ts";
import { assertClose } from "../helpers/assert_close.ts";
import { fixture } from "../helpers/data.ts";

for (
  const { system, degree, x, y, probes, exponents, fits, clusters, labels, psi0 } of JSON.parse(
    fixture("em-steps.json"),
  )
) {
  Deno.test(`${system}: the monomials are in graded order`, () => {
    const { variables } = monomials(x[0].length, degree);
    assert.deepEqual(
      variables.map((list) => x[0].map((_, j) => list.filter((k) => k === j).length)),
      exponents,
    );
  });

  for (const expected of fits) {
    Deno.test(`${system}: ${expected.responsibility} agrees after ${expected.iterations} iterations`, () => {
      const model = fit({ x, y }, {
        predictor: edmd({ degree }),
        responsibility: { cw, gmm }[expected.responsibility](),
        preset: "paper",
        iterations: expected.iterations,
        tolerance: 0,
        ...{ clusters, labels, psi0 },
      });
      for (const name of ["weight", "center", "covariance", "variance"]) {
        assertClose(model.clusters.map((cluster) => cluster[name]), expected[`${name}s`], 1e-9);
      }
      assertClose(
        model.clusters.map(({ parameters }) => parameters.koopman),
        expected.koopman,
        1e-9,
      );
      assertClose(model.history.at(-1), expected.logLikelihood, 1e-9);
      assertClose(probes.map((probe) => model.predict(probe)), expected.predictions, 1e-9);
    });
  }
}
