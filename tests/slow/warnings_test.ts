// Each cause of a poor model is named, and nothing else is.

import assert from "node:assert/strict";
import { edmd, evaluate, fit, readCsv } from "../../mod.ts";
import { sourceOf } from "../../model/model.ts";
import { verdictOf } from "../../report/model/verdict.ts";
import { fitWarnings } from "../../report/model/warnings/fit_warnings.ts";
import { assertBelow } from "../helpers/assert_close.ts";
import { csvOf, generate } from "../helpers/plants.ts";

const LINEAR = { predictor: edmd({ degree: 1 }), clusters: 1, refine: "auto", effort: "quick" };

function fitted(header, rows, reading = {}, options = LINEAR) {
  const recording = readCsv([{ name: "a.csv", content: csvOf(header, rows) }], reading);
  const model = fit(recording, options);
  return { model, recording, warnings: fitWarnings(model, { recording, options }) };
}

function assertWarns({ warnings }, ...patterns) {
  assert.equal(warnings.length, patterns.length, warnings.join("\n"));
  patterns.forEach((pattern, k) => assert.match(warnings[k], pattern));
}

/** Rows of t, u and y for y⁺ = pole · y + u + a disturbance, where `drive` gives u. */
function firstOrder(
  { pole = 0.8, drive = (_k, normal) => normal(), disturbance = 0, rows = 300 } = {},
) {
  let y = 0;
  return generate(rows, (k, normal) => {
    const row = [k, drive(k, normal, y), y + 0.001 * normal()];
    y = pole * y + row[1] + disturbance * normal();
    return row;
  });
}

const DRIVEN = { inputs: ["u"] };

Deno.test("a good fit on clean data prints no warning", () => {
  const result = fitted("t,u,y", firstOrder(), DRIVEN);
  assertWarns(result);
  assert.match(verdictOf(result.model), /^Good: /);
});

Deno.test("white noise is no better than the mean", () => {
  const result = fitted("x", generate(300, (_, normal) => [normal()]));
  assertWarns(result, /the mean does as well/);
  assert.match(verdictOf(result.model), /^Do not forecast/);
});

Deno.test("marks and spikes are named by line, and do not spoil the fit", () => {
  const clean = firstOrder();
  const spoilt = (value) =>
    clean.map((row, k) => k === 100 || k === 220 ? row.with(2, value(k)) : row);
  const marked = fitted("t,u,y", spoilt(() => -9999), DRIVEN);
  assertWarns(marked, /^a.csv, lines 102 and 222: "y" is -9999.*--missing -9999$/);
  const spiky = fitted("t,u,y", spoilt((k) => k), DRIVEN);
  assertWarns(spiky, /lines 102 and 222: "y" is far from its neighbours/);
  const told = fitted("t,u,y", spoilt(() => -9999), { ...DRIVEN, missing: -9999 });
  assertWarns(told);
  for (const { model } of [marked, spiky, told]) {
    assertBelow(evaluate(model, told.recording).freeRun[0], 0.002);
  }
});

Deno.test("an input that was taken for a state is pointed out", () => {
  assertWarns(fitted("t,u,y", firstOrder()), /"u" drives the other states.*--inputs "u"/);
});

Deno.test("so is one that moves in steps behind a dead time, and its steps are no seams", () => {
  const heater = [];
  let temperature = 0;
  const rows = generate(900, (k, normal) => {
    heater.push(k % 30 === 0 ? normal() : heater.at(-1));
    temperature += 0.05 * ((heater[k - 5] ?? 0) - temperature);
    return [k, heater[k], temperature + 0.02 * normal()];
  });
  const { warnings } = fitted("t,u,y", rows);
  assert.match(warnings[0], /"u" moves in steps.*--inputs "u"/);
  assert.doesNotMatch(warnings.join(), /the states jump/);
  // A coarse sensor also stands still on most rows.
  const coarse = fitted("t,u,y", rows.map(([t, u, y]) => [t, u, Math.round(8 * y) / 8]));
  assert.doesNotMatch(coarse.warnings.join(), /"y" moves/);
});

Deno.test("the seams between joined runs are found", () => {
  const rows = generate(240, (k) => {
    const run = Math.floor(k / 60);
    const size = [1, 0.4, 1.3, 0.7][run] * 0.98 ** (k % 60);
    return [Math.cos, Math.sin].map((wave) => size * wave(0.15 * (k % 60) + [0, 4, 0.5, 2.5][run]));
  });
  assertWarns(fitted("x,v", rows), /lines 62, 122 and 182: the states jump.*--episode/);
});

Deno.test("inputs that teach nothing are named, each by its fault", () => {
  const tied = firstOrder({ drive: (_k, _normal, y) => -0.3 * y, disturbance: 1 });
  assertWarns(fitted("t,u,y", tied, DRIVEN), /"u" is a multiple of the state/);
  const sine = firstOrder({ drive: (k) => Math.sin(0.3 * k) });
  assertWarns(fitted("t,u,y", sine, DRIVEN), /"u" is a single sine wave/);
  const twins = firstOrder().map((row) => [...row, 2 * row[1]]);
  assertWarns(
    fitted("t,u,y,w", twins, { inputs: ["u", "w"] }),
    /"w" moves together with another input/,
  );
});

Deno.test("an unstable plant is named with its pole", () => {
  const rows = firstOrder({
    pole: 1.05,
    drive: (_k, normal, y) => normal() - 0.4 * y,
    disturbance: 0.01,
    rows: 500,
  });
  assertWarns(fitted("t,u,y", rows, DRIVEN), /unstable without feedback \(pole 1.05\)/);
});

Deno.test("a ball on a beam is said to integrate, and its short forecasts are good", () => {
  let [position, speed, tilt] = [0, 0, 0];
  const rows = generate(500, (k, normal) => {
    tilt = 0.6 * tilt + 0.4 * (normal() - 0.01 * position - 0.15 * speed);
    const row = [k, tilt, position + 0.05 * normal()];
    position += speed;
    speed += tilt + 0.1 * normal();
    return row;
  });
  const result = fitted("t,u,y", rows, DRIVEN);
  assertWarns(result, /the plant (integrates|is unstable).*--horizons/);
  const { model, last } = sourceOf(result.model).data.assessment.performance;
  assertBelow(model.byHorizon[2][0], last.byHorizon[2][0] / 3);
});

Deno.test("degrees are asked about, and a sawtooth is no angle", () => {
  const swing = generate(300, (k) => [k, 57 * Math.cos(0.04 * k)]);
  assert.match(
    fitted("t,theta", swing, { angles: ["theta"] }).warnings[0],
    /taken as radians.*"deg"/,
  );
  const { model, warnings } = fitted("t,thetaDeg", swing, { angles: ["thetaDeg"] });
  assert.deepEqual([sourceOf(model).data.layout.angles[0].period, warnings], [360, []]);

  const sawtooth = (top) => generate(300, (k) => [k, top * (1 - k % 40 / 40)]);
  const mentionsTurn = (top) =>
    fitted("t,x", sawtooth(top)).warnings.some((text) => /full turn/.test(text));
  assert.deepEqual([mentionsTurn(5), mentionsTurn(2 * Math.PI)], [false, true]);
});

Deno.test("feedthrough is suggested where it helps, and too few rows are counted", () => {
  const direct = firstOrder().map(([t, u, y]) => [t, u, y + u]);
  assertWarns(fitted("t,u,y", direct, DRIVEN), /--feedthrough/);
  assertWarns(fitted("t,u,y", direct, DRIVEN, { ...LINEAR, feedthrough: true }));
  const large = { predictor: edmd({ degree: 4 }), clusters: 1, delays: 1 };
  assert.match(
    fitted("t,u,y", firstOrder({ disturbance: 0.3, rows: 120 }), DRIVEN, large).warnings.join(),
    /too few for the 70 numbers/,
  );
});

Deno.test("the saved model keeps on its own rows what its folds promised", () => {
  // An oscilloscope's edge: long flat stretches, and a few rows far from all others.
  const rows = generate(1200, (k, normal) => {
    const since = k % 400 - 200;
    const edge = since < 0 ? 0 : 1 - Math.exp(-since / 4) * Math.cos(since / 2);
    return [since < 0 ? 0 : 100, 100 * edge].map((value) => Math.round(value + 0.4 * normal()));
  });
  const { model, recording } = fitted("a,b", rows, {}, { effort: "quick" });
  const { oneStep } = model.candidates.find(({ chosen }) => chosen);
  evaluate(model, recording).oneStep.forEach((error, j) => assertBelow(error, 3 * oneStep[j]));
});
