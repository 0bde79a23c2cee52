import fc from "fast-check";
import assert from "node:assert/strict";
import { BLOCK, blockCount, writeBlocks, writeBoxes } from "../../numerics/blocks.ts";
import { writeFrame } from "../../numerics/gaussian.ts";
import { FUSED, STANDARD } from "../../numerics/kernels/binary.ts";
import { decode } from "../../numerics/kernels/workspace.ts";
import { momentPlan } from "../../numerics/moment_plan.ts";
import { monomials } from "../../numerics/monomials.ts";
import { assertClose } from "../helpers/assert_close.ts";
import { randomRows } from "../helpers/data.ts";
import * as plain from "./plain_kernels.ts";

/** A fresh instance, whose kernels take arrays where the real ones take offsets. */
function machine(module) {
  const { memory, ...exports } = new WebAssembly.Instance(module).exports;
  memory.grow(64);
  let end = 4096;
  const array = (Type) => (content) => {
    // Memory is reused without clearing, so a kernel must not count on zeros.
    const values = typeof content === "number" ? Array(content).fill(NaN) : content.flat();
    const view = new Type(memory.buffer, end, values.length);
    view.set(values);
    end += 16 * Math.ceil(view.byteLength / 16);
    return view;
  };
  const kernels = Object.fromEntries(
    Object.entries(exports).map((
      [name, kernel],
    ) => [name, (...args) => kernel(...args.map((arg) => arg.byteOffset ?? arg))]),
  );
  return { kernels, floats: array(Float64Array), integers: array(Int32Array) };
}

/** Random points in blocks, a frame, and some of the blocks in a shuffled list. */
function scene({ floats, integers }, { count, d, targets, seed }) {
  const rows = randomRows(count, d + targets, seed), width = d + targets;
  const points = floats(blockCount(count) * BLOCK * width);
  writeBlocks(Float64Array.from(rows.flat()), points, { width, rows: width, row: 0 });
  const [center, ...whitener] = randomRows(d + 1, d, seed + 1);
  const map = { center, whitener: whitener.flat() }, frame = floats(d * (d + 1));
  writeFrame(map, frame);
  const list = Array.from({ length: blockCount(count) }, (_, b) => b).filter((b) => b % 3 !== 1)
    .reverse();
  const listed = list.flatMap((b) =>
    Array.from({ length: BLOCK }, (_, i) => rows[Math.min(b * BLOCK + i, count - 1)])
  );
  const x = listed.map((row) => row.slice(0, d)), t = listed.map((row) => row.slice(d));
  return { rows, points, map, frame, blocks: integers(list), x, t };
}

const shapes = fc.record({
  count: fc.integer({ min: 1, max: 90 }),
  d: fc.integer({ min: 1, max: 5 }),
  degree: fc.integer({ min: 1, max: 4 }),
  targets: fc.integer({ min: 1, max: 5 }),
  seed: fc.nat(),
}).filter(({ d, degree }) => d + degree < 8);

for (const [build, binary] of Object.entries({ fused: FUSED, standard: STANDARD })) {
  const module = new WebAssembly.Module(decode(binary));
  const property = (name, check) =>
    Deno.test(`${build} kernels: ${name}`, () =>
      fc.assert(fc.property(shapes, (shape) => check(machine(module), shape)), {
        seed: 7,
        numRuns: 40,
      }));

  property(
    "the moments are the normal equations, and the residuals those of a polynomial",
    (space, shape) => {
      const { kernels, floats, integers } = space, { d, targets, seed } = shape;
      const { points, map, frame, blocks, x, t } = scene(space, shape);
      const basis = monomials(d, shape.degree), plan = momentPlan(basis, targets), { size } = basis;
      const phi = floats((size + targets) * BLOCK).fill(1, 0, BLOCK), sums = floats(2 * plan.pairs);
      const common = [
        blocks,
        blocks.length,
        points,
        d,
        targets,
        frame,
        integers([...basis.factors]),
        size,
      ];

      const weights = randomRows(x.length, 1, seed + 2).flat().map(Math.abs);
      kernels.weightedMoments(sums, floats(weights), ...common, integers([...plan.encoded]), phi);
      const { gram, cross } = plain.weightedMoments(basis, map, { x, targets: t, weights });
      assertClose(Array.from(plan.gram, (k) => sums[k]), gram);
      assertClose(sums.subarray(plan.pairs - targets * size, plan.pairs), cross, 1e-12, 1);

      const coefficients = randomRows(targets, size, seed + 3), out = floats(x.length);
      kernels.squaredResiduals(out, floats(coefficients), ...common, phi);
      assertClose(
        out,
        plain.squaredResiduals(basis, map, { x, targets: t, coefficients }),
        1e-12,
        1,
      );
    },
  );

  property("a block's bound is above the log density of each of its points", (space, shape) => {
    const { kernels, floats } = space, { d } = shape;
    const { rows, points, map, frame, blocks, x } = scene(space, { ...shape, targets: 0 });
    const out = floats(x.length);
    kernels.logGaussian(out, 1.5, blocks, blocks.length, points, d, frame, floats(d * BLOCK));
    assertClose(out, x.map((row) => plain.logGaussian(1.5, map, row)), 1e-12, 1);

    const even = 2 * Math.ceil(blockCount(shape.count) / 2),
      boxes = floats(2 * d * even),
      bounds = floats(even);
    const far = { ...map, center: map.center.map((value) => 4 * value) };
    writeFrame(far, frame);
    writeBoxes(points, boxes, d);
    kernels.logGaussianBound(bounds, 1.5, boxes, even, d, frame);
    rows.forEach((row, i) => {
      const b = Math.floor(i / BLOCK),
        column = (first) => row.map((_, j) => boxes[(first + j) * even + b]);
      assertClose(
        bounds[b],
        plain.logGaussianBound(1.5, far, { middle: column(0), halfWidths: column(d) }),
        1e-12,
        1,
      );
      assert.ok(bounds[b] >= plain.logGaussian(1.5, far, row) - 1e-12);
    });
  });

  property(
    "the softmax keeps the blocks that matter, each value to 1e-13",
    ({ kernels, floats, integers }, { count, seed }) => {
      const length = blockCount(count) * BLOCK,
        [earlier, noise, factors] = randomRows(3, length, seed);
      const scores = noise.map((value, i) =>
        Math.floor(i / BLOCK) % 3 === 1 ? -Infinity : 20 * value - 18
      );
      const all = Array.from({ length: length / BLOCK }, (_, b) => b), blocks = integers(all);
      const best = floats(earlier), values = floats(scores), totals = floats(length).fill(0);
      kernels.raiseBest(best, values, blocks, all.length);
      assert.deepEqual([...best], plain.raiseBest(earlier, scores));

      const kept = kernels.exponentiate(totals, best, values, blocks, all.length, -30);
      const expected = plain.exponentiate(best, scores, -30);
      assert.deepEqual([...blocks.subarray(0, kept)], all.filter((b) => b % 3 !== 1));
      expected.forEach((value, i) => assertClose(totals[i], value, 1e-13));

      const mass = kernels.rescale(values, floats(factors), blocks, kept);
      const scaled = plain.rescale(expected, factors).filter((_, i) => scores[i] > -Infinity);
      assertClose(values.subarray(0, kept * BLOCK), scaled);
      assertClose(mass, scaled.reduce((a, b) => a + b), 1e-12, 1);
    },
  );

  property(
    "a dot product, and a QR update by Householder reflections",
    ({ kernels, floats }, shape) => {
      const size = shape.d + shape.degree,
        columns = size + shape.targets,
        height = 8 * blockCount(shape.count);
      const r = randomRows(size, columns, shape.seed).map((row, i) =>
        row.map((value, j) => j < i ? 0 : value)
      );
      const a = randomRows(height, columns, shape.seed + 1),
        byColumn = a[0].map((_, j) => a.map((row) => row[j]));
      assertClose(
        kernels.dot(floats(byColumn[0]), floats(byColumn[1]), height),
        plain.dot(byColumn[0], byColumn[1]),
        1e-12,
        1,
      );
      const updated = floats(r);
      kernels.absorbRows(updated, size, columns, floats(byColumn), height);
      assertClose(updated, plain.absorbRows(r, a, size));
    },
  );
}
