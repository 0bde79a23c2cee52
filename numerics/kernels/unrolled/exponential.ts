// The softmax's exponentials. AssemblyScript's optimiser would put the lanes one after another,
// and each would then wait on its own chain of multiply-adds.

import { BLOCK } from "../../blocks.ts";
import { FIXED, fixed, LaneWriter, ROW } from "./lanes.ts";
import { type Code, F64, I32, int, V128, vector, WasmFunction, when } from "./wasm.ts";

const LANES = 4;

/**
 * Adding it leaves a rounded number in a double's low bits: 1.5 · 2⁵², plus the exponent's bias.
 */
const ROUNDER = 1.5 * 2 ** 52 + 1023;

function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}

/** Taylor's series of eʳ, from r¹¹ down. For |r| ≤ ½ ln 2 its relative error is below 2e-14. */
const SERIES = Array.from({ length: 12 }, (_, k) => 1 / factorial(11 - k));

/**
 * s_i ← exp(s_i − best_i), or 0 where s_i − best_i < `cutoff`; totals_i += s_i. The scores are
 * packed in the order of the list. Blocks of zeros leave it, and the number that remain is
 * returned.
 */
export function unrolledExponentials(fused: boolean): WebAssembly.Module {
  const kernel = new WasmFunction({
    totals: I32,
    best: I32,
    scores: I32,
    blocks: I32,
    count: I32,
    cutoff: F64,
  });
  const { totals, best, scores, blocks, count, cutoff } = kernel.parameters;
  const writer = new LaneWriter(kernel, LANES, fused);
  const [r, series, power] = [writer.variable(), writer.variable(), writer.variable()];
  const lowest = kernel.local(V128);
  const [block, from, to, top, total, matters, kept] = Array.from(
    { length: 7 },
    () => kernel.local(I32),
  );
  const constants = [Math.LOG2E, ROUNDER, -Math.LN2, ...SERIES];
  const withConstant = (value: number, use: (constant: Code) => Code): Code =>
    writer.withNumber(FIXED.table + 8 * constants.indexOf(value), use);
  const rounder = fixed.splat(FIXED.table + 8 * constants.indexOf(ROUNDER));

  /** eˣ = 2ᵏ eʳ, with k = round(x / ln 2). It starts from x in `r`, and the mask in `power`. */
  const exponentiate: Code = [
    r.set((lane) => vector.and(r.get[lane], power.get[lane])),
    withConstant(
      Math.LOG2E,
      (factor) => series.set((lane) => writer.mulAdd(r.get[lane], factor, rounder)),
    ),
    power.set((lane) => vector.and(vector.shiftLeft(series.get[lane], 52), power.get[lane])),
    withConstant(
      -Math.LN2,
      (factor) =>
        r.set((lane) => writer.mulAdd(vector.sub(series.get[lane], rounder), factor, r.get[lane])),
    ),
    withConstant(SERIES[0], (first) => series.set(() => first)),
    SERIES.slice(1).map((coefficient) =>
      withConstant(
        coefficient,
        (term) => series.set((lane) => writer.mulAdd(series.get[lane], r.get[lane], term)),
      )
    ),
    series.set((lane) => vector.mul(series.get[lane], power.get[lane])),
  ];

  function part(offset: number): Code {
    const at = (lane: number): number => offset + 16 * lane;
    return [
      r.set((lane) => vector.sub(vector.load(from.get, at(lane)), vector.load(top.get, at(lane)))),
      power.set((lane) => vector.atLeast(r.get[lane], lowest.get)),
      when(vector.any(power.get.reduce(vector.or)), [
        matters.set(int.constant(1)),
        // Where a cluster is the best for all of these points, each e⁰ is just 1.
        when(
          vector.any(r.get.reduce(vector.or)),
          exponentiate,
          series.set(() => vector.constant(1)),
        ),
        writer.each((lane) => [
          vector.store(to.get, at(lane), series.get[lane]),
          vector.store(
            total.get,
            at(lane),
            vector.add(vector.load(total.get, at(lane)), series.get[lane]),
          ),
        ]),
      ], writer.each((lane) => vector.store(to.get, at(lane), power.get[lane]))),
    ];
  }

  return kernel.compile([
    constants.map((value, k) =>
      vector.storeFirst(int.constant(FIXED.table + 8 * k), 0, vector.constant(value))
    ),
    lowest.set(vector.splat(cutoff)),
    kernel.repeat(count, (b) => [
      block.set(int.load(int.index(blocks, b, 4))),
      from.set(int.index(scores, b, ROW)),
      to.set(int.index(scores, kept.get, ROW)),
      top.set(int.index(best, block.get, ROW)),
      total.set(int.index(totals, block.get, ROW)),
      matters.set(int.constant(0)),
      Array.from({ length: BLOCK / 2 / LANES }, (_, k) => part(16 * LANES * k)),
      int.store(int.index(blocks, kept.get, 4), block.get),
      kept.set(int.index(kept.get, matters.get, 1)),
    ]),
  ], kept.get);
}
