// @ts-nocheck: AssemblyScript
// One step of a state-space model in four windows at once. Every number is a quad.

import { QUAD, quadAt, quadDot, quadMadd } from "./quads.ts";
import { entry } from "./rows.ts";

// A layer is a table of whole numbers: its sizes, the addresses of its arrays, and then its powers.
const ROWS = 0;
const WIDTH = 1;
const TERMS = 2;
const LINEAR = 3;
const GATES = 4;
const SLOPES = 5;
const DIRECTIONS = 6;
/** Each term's value, then its derivative by a · z, then that by w · z, and then spare room. */
const WORK = 7;
const POWERS = 8;

/** 1 / (1 + e⁻ˣ), with e⁻ˣ = 2ᵏ eʳ and a Taylor polynomial for eʳ. */
function logistic(x: v128): v128 {
  const t = f32x4.pmin(f32x4.pmax(f32x4.neg(x), f32x4.splat(-20)), f32x4.splat(20));
  // Adding 1.5 · 2²³ rounds to a whole number, which lands in the low bits.
  const shifted = quadMadd(t, f32x4.splat(1.44269504), f32x4.splat(12582912));
  const r = quadMadd(f32x4.sub(shifted, f32x4.splat(12582912)), f32x4.splat(-0.69314718), t);
  let sum = quadMadd(r, f32x4.splat(1.0 / 720), f32x4.splat(1.0 / 120));
  sum = quadMadd(r, sum, f32x4.splat(1.0 / 24));
  sum = quadMadd(r, sum, f32x4.splat(1.0 / 6));
  sum = quadMadd(r, sum, f32x4.splat(0.5));
  sum = quadMadd(r, sum, f32x4.splat(1));
  sum = quadMadd(r, sum, f32x4.splat(1));
  const exponential = i32x4.add(sum, i32x4.shl(shifted, 23));
  return f32x4.div(f32x4.splat(1), f32x4.add(f32x4.splat(1), exponential));
}

/** out = L z + Σ_k e_k g_k(a_k · z) (w_k · z) */
export function applyLayer(out: usize, z: usize, layer: usize): void {
  const width = entry(layer, WIDTH);
  const terms = entry(layer, TERMS);
  const work = entry(layer, WORK);
  let gates = entry(layer, GATES);
  let slopes = entry(layer, SLOPES);
  for (let k: usize = 0; k < terms; k++) {
    let side = f32x4.splat(0);
    let local = side;
    for (let at = z; at < z + QUAD * width; at += QUAD, gates += QUAD, slopes += QUAD) {
      const value = v128.load(at);
      side = quadMadd(v128.load(gates), value, side);
      local = quadMadd(v128.load(slopes), value, local);
    }
    const power = entry(layer, POWERS + k);
    let gate = side;
    let rate = f32x4.splat(1);
    if (power == 0) {
      gate = inline.always(logistic(side));
      rate = f32x4.mul(gate, f32x4.sub(rate, gate));
    }
    for (let next: usize = 2; next <= power; next++) {
      rate = f32x4.mul(f32x4.splat(f32(next)), gate);
      gate = f32x4.mul(gate, side);
    }
    v128.store(work + QUAD * k, f32x4.mul(gate, local));
    v128.store(work + QUAD * (terms + k), f32x4.mul(rate, local));
    v128.store(work + QUAD * (2 * terms + k), gate);
  }
  const rows = entry(layer, ROWS);
  const linear = entry(layer, LINEAR);
  const directions = entry(layer, DIRECTIONS);
  for (let i: usize = 0; i < rows; i++) {
    const bent = inline.always(quadDot(directions + QUAD * i * terms, work, terms, f32x4.splat(0)));
    const straight = inline.always(quadDot(linear + QUAD * i * width, z, width, f32x4.splat(0)));
    v128.store(out + QUAD * i, f32x4.add(bent, straight));
  }
}

/** The derivative of the last `applyLayer` by z₁ and those after it, for so many columns. */
export function layerSlope(out: usize, columns: usize, layer: usize): void {
  const rows = entry(layer, ROWS);
  const width = entry(layer, WIDTH);
  const terms = entry(layer, TERMS);
  const work = entry(layer, WORK);
  const linear = entry(layer, LINEAR);
  const gates = entry(layer, GATES);
  const slopes = entry(layer, SLOPES);
  const directions = entry(layer, DIRECTIONS);
  const rates = work + QUAD * 3 * terms;
  for (let j: usize = 1; j <= columns; j++) {
    for (let k: usize = 0; k < terms; k++) {
      const byGate = f32x4.mul(quadAt(work, terms + k), quadAt(gates, k * width + j));
      const rate = quadMadd(quadAt(work, 2 * terms + k), quadAt(slopes, k * width + j), byGate);
      v128.store(rates + QUAD * k, rate);
    }
    for (let i: usize = 0; i < rows; i++) {
      const straight = quadAt(linear, i * width + j);
      const sum = inline.always(quadDot(directions + QUAD * i * terms, rates, terms, straight));
      v128.store(out + QUAD * (i * columns + j - 1), sum);
    }
  }
}

/** A window is given up once an output is this many standard deviations further off than 0 is. */
const LOST: f32 = 10;

/**
 * `row` holds the outputs' targets, then 1 where one is shown, and then 1 where one is scored.
 * `errors` gets the scored errors, the shown ones, and 1 where an error is scored and alive. `sums`
 * gains their squares, and then their products with those before. A lost window keeps that error.
 */
export function compareOutputs(
  errors: usize,
  predicted: usize,
  row: usize,
  outputs: usize,
  sums: usize,
  alive: usize,
): void {
  let isAlive = v128.load(alive);
  for (let j: usize = 0; j < outputs; j++) {
    const counts = f32x4.pmax(quadAt(row, outputs + j), quadAt(row, 2 * outputs + j));
    const error = f32x4.mul(counts, f32x4.sub(quadAt(row, j), quadAt(predicted, j)));
    const limit = f32x4.add(f32x4.abs(quadAt(row, j)), f32x4.splat(LOST));
    isAlive = v128.and(isAlive, f32x4.lt(f32x4.abs(error), limit));
  }
  v128.store(alive, isAlive);
  for (let j: usize = 0; j < outputs; j++) {
    const isScored = quadAt(row, 2 * outputs + j);
    const error = f32x4.sub(quadAt(row, j), quadAt(predicted, j));
    const scored = f32x4.mul(isScored, v128.bitselect(error, f32x4.splat(LOST), isAlive));
    v128.store(sums + QUAD * j, quadMadd(scored, scored, quadAt(sums, j)));
    const products = quadMadd(scored, quadAt(errors, j), quadAt(sums, outputs + j));
    v128.store(sums + QUAD * (outputs + j), products);
    v128.store(errors + QUAD * j, scored);
    v128.store(errors + QUAD * (outputs + j), f32x4.mul(quadAt(row, outputs + j), error));
    v128.store(errors + QUAD * (2 * outputs + j), v128.and(isScored, isAlive));
  }
}
