import { lanesFor, LaneWriter } from "./lanes.ts";
import { F64, I32, V128, vector, WasmFunction } from "./wasm.ts";

/** The `logScores` of assembly/gaussian.ts for one dimension: s = peak − ½ ‖z‖² − slope · s. */
export function unrolledScores(d: number, fused: boolean): WebAssembly.Module {
  const kernel = new WasmFunction({
    scores: I32,
    best: I32,
    peak: F64,
    slope: F64,
    blocks: I32,
    count: I32,
    points: I32,
    d: I32,
    frame: I32,
  });
  const { scores, best, peak, slope } = kernel.parameters;
  const writer = new LaneWriter(kernel, lanesFor(d), fused);
  const z = Array.from({ length: d }, () => writer.variable());
  const [sum] = z;
  const [peaks, slopes, minusHalf] = [V128, V128, V128].map((type) => kernel.local(type));
  const [packed, dense] = [I32, I32].map((type) => kernel.local(type));
  return kernel.compile([
    peaks.set(vector.splat(peak)),
    slopes.set(vector.mul(vector.splat(slope), vector.constant(-1))),
    minusHalf.set(vector.constant(-0.5)),
    writer.overBlocks(kernel.parameters, { d, rows: d }, (cursor) => [
      writer.whiten(cursor, z),
      z.map(({ get }, j) =>
        sum.set((lane) =>
          j === 0
            ? vector.mul(get[lane], get[lane])
            : writer.mulAdd(get[lane], get[lane], sum.get[lane])
        )
      ),
      packed.set(cursor.packed(scores)),
      dense.set(cursor.dense(best)),
      sum.set((lane) =>
        writer.mulAdd(
          vector.load(packed.get, 16 * lane),
          slopes.get,
          writer.mulAdd(sum.get[lane], minusHalf.get, peaks.get),
        )
      ),
      writer.each((lane) => [
        vector.store(packed.get, 16 * lane, sum.get[lane]),
        vector.store(
          dense.get,
          16 * lane,
          vector.max(vector.load(dense.get, 16 * lane), sum.get[lane]),
        ),
      ]),
    ]),
  ]);
}
