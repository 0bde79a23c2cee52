import { FIXED, fixed, frameAddress, lanesFor, LaneWriter } from "./lanes.ts";
import { type Code, F64, I32, int, V128, vector, WasmFunction } from "./wasm.ts";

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

/** The `logGaussianBound` of assembly/gaussian.ts for one dimension, with each box in registers. */
export function unrolledBound(d: number, fused: boolean): WebAssembly.Module {
  const kernel = new WasmFunction({
    out: I32,
    peak: F64,
    boxes: I32,
    count: I32,
    d: I32,
    frame: I32,
  });
  const { out, peak, boxes, count, frame } = kernel.parameters;
  const writer = new LaneWriter(kernel, 1, fused);
  const box = Array.from({ length: 2 * d }, () => kernel.local(V128));
  const [gap, distance, zero, minusHalf] = [V128, V128, V128, V128].map((type) =>
    kernel.local(type)
  );
  const entry = (k: number, j: number): Code => fixed.splat(frameAddress(d, k, j));
  const addRow = (k: number): Code => {
    const columns = Array.from({ length: k + 1 }, (_, j) => j);
    const middle = columns.reduce(
      (sum, j) => writer.mulAdd(entry(k, j), box[j].get, sum),
      entry(k, -1),
    );
    const reach = columns.reduce(
      (sum, j) => writer.mulAdd(vector.abs(entry(k, j)), box[d + j].get, sum),
      zero.get,
    );
    return [
      gap.set(vector.max(vector.sub(vector.abs(middle), reach), zero.get)),
      distance.set(writer.mulAdd(gap.get, gap.get, k === 0 ? zero.get : distance.get)),
    ];
  };
  return kernel.compile([
    int.copy(int.constant(FIXED.frame), frame, 8 * d * (d + 1)),
    minusHalf.set(vector.constant(-0.5)),
    kernel.repeat(int.half(count), (pair) => [
      box.map((side, j) =>
        side.set(vector.load(int.index(int.index(boxes, count, 8 * j), pair, 16), 0))
      ),
      Array.from({ length: d }, (_, k) => addRow(k)),
      vector.store(
        int.index(out, pair, 16),
        0,
        writer.mulAdd(distance.get, minusHalf.get, vector.splat(peak)),
      ),
    ]),
  ]);
}
