import assert from "node:assert/strict";
import {
  dictionaryEdmd,
  duffing,
  edmd,
  fit,
  fourier,
  pendulum,
  sample,
  spectrum,
  taylor,
} from "../../mod.ts";
import { toRows } from "../../numerics/linear/matrix.ts";
import { assertBelow, assertClose } from "../helpers/assert_close.ts";
import { apply, randomRows } from "../helpers/data.ts";

const times = (a, b) => ({ re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re });
const pair = ({ re, im }) => [re, im];
const nearest = (pairs, [re, im]) =>
  pairs.toSorted((a, b) =>
    Math.hypot(a.continuous.re - re, a.continuous.im - im) -
    Math.hypot(b.continuous.re - re, b.continuous.im - im)
  )[0];

Deno.test("a linear system's spectrum is exact in every cluster: its eigenvalues and their sums", () => {
  const dt = 0.1;
  const [c, s] = [Math.cos, Math.sin].map((f) => Math.exp(-0.3 * dt) * f(2 * dt));
  const x = randomRows(400, 2).map(([a, b]) => [100 * a + 7, b]);
  const y = x.map((row) => apply([[c, -100 * s], [s / 100, c]], row));
  for (const preset of ["adaptive", "paper"]) {
    const spectra = spectrum(
      fit({ x, y, dt }, { predictor: edmd({ degree: 2 }), clusters: 3, preset }),
    );
    assert.equal(spectra.at(-1).operator === "global", preset === "adaptive");
    for (const { eigenpairs } of spectra) {
      for (const value of [[0, 0], [-0.3, 2], [-0.3, -2], [-0.6, 0], [-0.6, 4], [-0.6, -4]]) {
        const { continuous, residual } = nearest(eigenpairs, value);
        assertClose(pair(continuous), value, 1e-8, 1);
        assertBelow(residual, 1e-9);
      }
      const { discrete, frequency, decayRate, eigenfunction } = nearest(eigenpairs, [-0.3, 2]);
      assertClose([pair(discrete), frequency, decayRate], [[c, s], 1 / Math.PI, 0.3], 1e-8);
      assertClose(pair(eigenfunction(y[0])), pair(times(discrete, eigenfunction(x[0]))), 1e-8);
    }
  }
});

Deno.test("a cyclic permutation has the roots of unity", () => {
  const x = randomRows(50, 4);
  const [{ eigenpairs }] = spectrum(fit({ x, y: x.map(([a, b, c, d]) => [d, a, b, c]) }));
  assertClose(eigenpairs.map(({ frequency }) => frequency).sort((a, b) => a - b), [
    0,
    0,
    0.25,
    0.25,
    0.5,
  ], 1e-7);
});

Deno.test("data near a Duffing focus gives −0.125 ± 1.4087i", () => {
  const { train } = sample(duffing, {
    sampler: "uniform",
    center: [1, 0],
    halfWidths: 0.05,
    n: 500,
    dt: 0.05,
  });
  const [{ eigenpairs }] = spectrum(fit(train, { predictor: edmd({ degree: 4 }), clusters: 1 }));
  for (const value of [[-0.125, 1.4087], [-0.125, -1.4087]]) {
    assertClose(pair(nearest(eigenpairs, value).continuous), value, 1e-4, 1);
  }
});

Deno.test("modes rebuild the state in the user's units, and residuals are ResDMD's", () => {
  const { train } = sample(pendulum, {
    sampler: "uniform",
    center: [0.5, 0.2],
    halfWidths: [2, 1],
    n: 300,
    dt: 0.1,
  });
  const [x, y] = [toRows(train.x, 2), toRows(train.y, 2)];
  for (const predictor of [edmd({ degree: 3 }), dictionaryEdmd(fourier({ harmonics: 1 }))]) {
    const [{ eigenpairs }] = spectrum(fit(train, { predictor, clusters: 1 }));
    assertClose(
      [0, 1].map((j) =>
        eigenpairs.reduce(
          (sum, { mode, eigenfunction }) => sum + times(mode[j], eigenfunction(x[0])).re,
          0,
        )
      ),
      x[0],
      1e-8,
    );
    for (const { discrete, eigenfunction, residual } of eigenpairs) {
      const norm = (value) => Math.hypot(...x.flatMap((_, i) => value(i))) / Math.sqrt(x.length);
      const misfit = (i) =>
        pair(eigenfunction(y[i])).map((part, k) =>
          part - pair(times(discrete, eigenfunction(x[i])))[k]
        );
      assertClose([norm((i) => pair(eigenfunction(x[i]))), residual], [1, norm(misfit)], 1e-7);
    }
  }
});

Deno.test("with delays and an input, the spectrum is that of the free system", () => {
  const inputs = randomRows(200, 1);
  const states = [[0], [1]];
  while (states.length < 200) {
    states.push([1.5 * states.at(-1)[0] - 0.56 * states.at(-2)[0] + inputs[states.length - 1][0]]);
  }
  const [{ eigenpairs }] = spectrum(
    fit({ episodes: [{ states, inputs }] }, {
      predictor: edmd({ degree: 1 }),
      clusters: 1,
      delays: 1,
    }),
  );
  assertClose(eigenpairs.map(({ discrete }) => pair(discrete)), [[1, 0], [0.8, 0], [0.7, 0]], 1e-9);
});

Deno.test("a predictor without a Koopman matrix says so", () => {
  const { train } = sample(duffing, { sampler: "uniform", n: 20, dt: 0.05 });
  assert.throws(
    () => spectrum(fit(train, { predictor: taylor({ system: duffing, dt: 0.05 }), clusters: 1 })),
    /only EDMD.*taylor/,
  );
});
