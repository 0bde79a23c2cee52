import assert from "node:assert/strict";
import { edmd, fit, InputError, taylor } from "../../mod.ts";
import { assertClose } from "../helpers/assert_close.ts";
import { randomRows } from "../helpers/data.ts";

const x = randomRows(60, 2);
const y = x.map(([a, b]) => [a + 0.1 * b, b - 0.1 * a * a]);

function assertRefused(action, message) {
  assert.throws(
    action,
    (error) => error instanceof InputError && (assert.match(error.message, message), true),
  );
}

Deno.test("unusable data is refused with its row and column", () => {
  assertRefused(() => fit({ x: x.with(7, [0, NaN]), y }), /x, row 7, column 1: .*found NaN/);
  assertRefused(
    () => fit({ x, y: y.with(3, [Infinity, 0]) }),
    /y, row 3, column 0: .*found Infinity/,
  );
  assertRefused(() => fit({ x: x.with(2, ["1", 0]), y }), /x, row 2, column 0: .*found "1"/);
  assertRefused(() => fit({ x: x.with(5, [1]), y }), /x, row 5: expected 2 numbers/);
  assertRefused(() => fit({ x, y: y.slice(1) }), /expected 60 rows like x, found 59/);
  assertRefused(() => fit({ x: [], y: [] }), /at least one row/);
  assertRefused(() => fit([{ states: x }]), /a recording \{ episodes \}, found a list/);
  assertRefused(() => fit({ x: new Float64Array(4), y: new Float64Array(4) }), /dimension/);
});

Deno.test("unusable options are refused with what was expected", () => {
  assertRefused(
    () => fit({ x, y }, { clusters: 61 }),
    /61 clusters need at least as many transitions, found 60/,
  );
  assertRefused(() => fit({ x, y }, { clusters: 0 }), /clusters: expected a whole number.*found 0/);
  assertRefused(
    () => fit({ x, y }, { cluster: 2 }),
    /cluster: unknown key.*Did you mean "clusters"/,
  );
  assertRefused(() => fit({ x, y }, { preset: "papre" }), /Did you mean "paper"/);
  assertRefused(
    () => fit({ x, y }, { predictor: edmd }),
    /predictor: expected a predictor such as edmd\(\)/,
  );
  assertRefused(() => fit({ x, y }, { labels: [0, 1] }), /each of 60 transitions, found 2/);
  assertRefused(
    () => fit({ x, y }, { clusters: 2, labels: x.map(() => 2) }),
    /from 0 to 1, found 2/,
  );
  assertRefused(() => edmd({ degree: 1.5 }), /degree: expected a whole number/);
  assertRefused(() => taylor({ dt: 0.1 }), /needs equations/);
  const wide = randomRows(50, 30);
  assertRefused(
    () => fit({ x: wide, y: wide }, { predictor: edmd({ degree: 6 }), clusters: 1 }),
    /1947792 monomials.*limit/,
  );
});

for (const preset of ["paper", "adaptive"]) {
  const options = { predictor: edmd({ degree: 3 }), clusters: 4, preset };

  Deno.test(`${preset}: identical points give one cluster that maps them correctly`, () => {
    const model = fit({ x: x.map(() => [0.1, 2]), y: x.map(() => [3, 4]) }, options);
    assert.equal(model.clusters.length, 1);
    assertClose(model.predict([0.1, 2]), [3, 4]);
  });

  Deno.test(`${preset}: a constant or a repeated column leaves the fit correct`, () => {
    const widen = (rows) => rows.map(([a, b]) => [a, b, 0.7, 2 * a]);
    const many = randomRows(600, 2);
    const next = many.map(([a, b]) => [a + 0.1 * b, b - 0.1 * a * a]);
    const model = fit({ x: widen(many), y: widen(next) }, options);
    assertClose(widen(x).map((row) => model.predict(row)), widen(y), 1e-7);
  });

  Deno.test(`${preset}: fewer points than monomials are interpolated`, () => {
    const model = fit({ x: x.slice(0, 4), y: y.slice(0, 4) }, options);
    assertClose(model.predict(x[0]), y[0], 1e-6);
  });

  Deno.test(`${preset}: extreme scales give a finite model or a named error`, () => {
    for (const scale of [1e-90, 1e-9, 1e9, 1e30, 1e90]) {
      const scaled = (rows) => rows.map(([a]) => [a * scale, -a * scale]);
      try {
        assert.ok(
          fit({ x: scaled(x), y: scaled(y) }, options).predict([scale / 2, -scale / 2]).every(
            Number.isFinite,
          ),
        );
      } catch (error) {
        assert.ok(
          error instanceof InputError && /too large/.test(error.message),
          `${scale}: ${error.stack}`,
        );
      }
    }
  });
}
