import assert from "node:assert/strict";
import { BLOCK, blockCount, writeBlocks, writeBoxes } from "../../numerics/blocks.ts";
import { FUSED, STANDARD } from "../../numerics/kernels/binary.ts";
import {
  boundKernel,
  exponentialKernel,
  momentKernel,
  normalSolver,
  residualKernel,
  scoreKernel,
  screenKernel,
} from "../../numerics/kernels/unrolled/mod.ts";
import { decode } from "../../numerics/kernels/workspace.ts";
import { TILE } from "../../numerics/linear/least_squares.ts";
import { momentPlan } from "../../numerics/moment_plan.ts";
import { monomials } from "../../numerics/monomials.ts";
import { writeFrame } from "../../numerics/statistics/gaussian.ts";
import { assertClose } from "../helpers/assert_close.ts";
import { randomRows } from "../helpers/data.ts";
import { fc } from "../helpers/fast_check.ts";
import * as plain from "./plain_kernels.ts";

/** A fresh instance, whose kernels take arrays where the real ones take offsets. */
function machine(module, { fused, unrolled }, { d, degree, targets }) {
  const real = new WebAssembly.Instance(module).exports;
  const { memory, ...general } = real;
  memory.grow(64);
  let end = 65536;
  const array = (Type) => (content) => {
    // Memory is reused without clearing, so a kernel must not count on zeros.
    const values = typeof content === "number" ? Array(content).fill(NaN) : content.flat();
    const view = new Type(memory.buffer, end, values.length);
    view.set(values);
    end += 16 * Math.ceil(view.byteLength / 16);
    return view;
  };
  const own = unrolled &&
    {
      weightedMoments: momentKernel(real, monomials(d, degree), targets, fused),
      squaredResiduals: residualKernel(real, monomials(d, degree), targets, fused),
      logScores: scoreKernel(real, d, fused),
      logGaussianBound: boundKernel(real, d, fused),
    };
  const kernels = Object.fromEntries(
    Object.entries({
      ...general,
      ...own,
      exponentiate: exponentialKernel(real, fused),
      screen: screenKernel(real, monomials(d, degree), targets, fused),
    }).map((
      [name, kernel],
    ) => [name, (...args) => kernel(...args.map((arg) => arg.byteOffset ?? arg))]),
  );
  const solver = () => normalSolver(real, monomials(d, degree), targets, fused);
  return { kernels, solver, floats: array(Float64Array), integers: array(Int32Array) };
}

/** Random points in blocks, a frame, and some of the blocks in a shuffled list. */
function scene({ floats, integers }, { count, d, targets, seed }) {
  const rows = randomRows(count, d + targets, seed);
  const width = d + targets;
  const points = floats(blockCount(count) * BLOCK * width);
  writeBlocks(Float64Array.from(rows.flat()), points, { width, rows: width, row: 0 });
  const [center, ...whitener] = randomRows(d + 1, d, seed + 1);
  const map = { center, whitener: whitener.flat() };
  const frame = floats(d * (d + 1));
  writeFrame(map, frame);
  const list = Array.from({ length: blockCount(count) }, (_, b) => b).filter((b) => b % 3 !== 1)
    .reverse();
  const listed = list.flatMap((b) =>
    Array.from({ length: BLOCK }, (_, i) => rows[Math.min(b * BLOCK + i, count - 1)])
  );
  const x = listed.map((row) => row.slice(0, d));
  const t = listed.map((row) => row.slice(d));
  return { rows, points, map, frame, blocks: integers(list), x, t };
}

const shapes = fc.record({
  count: fc.integer({ min: 1, max: 90 }),
  d: fc.integer({ min: 1, max: 5 }),
  degree: fc.integer({ min: 1, max: 4 }),
  targets: fc.integer({ min: 1, max: 5 }),
  seed: fc.nat(),
}).filter(({ d, degree }) => d + degree < 8);

const BUILDS = [true, false].flatMap((fused) =>
  [true, false].map((unrolled) => ({ fused, unrolled }))
);

for (const build of BUILDS) {
  const module = new WebAssembly.Module(decode(build.fused ? FUSED : STANDARD));
  const title = `${build.fused ? "fused" : "standard"}, ${build.unrolled ? "unrolled" : "general"}`;
  const property = (name, check) =>
    Deno.test(`${title}: ${name}`, () =>
      fc.assert(fc.property(shapes, (shape) => check(machine(module, build, shape), shape)), {
        seed: 7,
        numRuns: 30,
      }));

  property(
    "the normal equations give back a planted polynomial, or fail on too few points",
    (space, shape) => {
      const { kernels, floats, integers } = space;
      const { d, targets, seed } = shape;
      const basis = monomials(d, shape.degree);
      const plan = momentPlan(basis, targets);
      const { size } = basis;
      const planted = randomRows(targets, size, seed);
      const count = shape.count % 2 ? 20 * size : size - 1;
      const rows = randomRows(count, d, seed + 1).map((x) => [
        ...x,
        ...planted.map((b) => plain.dot(b, plain.lift(basis, x))),
      ]);
      const blocks = Array.from({ length: blockCount(count) }, (_, b) => b);
      const points = floats(blocks.length * BLOCK * (d + targets));
      writeBlocks(Float64Array.from(rows.flat()), points, {
        width: d + targets,
        rows: d + targets,
        row: 0,
      });
      const frame = floats(d * (d + 1)).map((_, at) => Number(at % (d + 2) === 1));
      const sums = floats(2 * plan.pairs);
      const listed = [
        integers(blocks),
        blocks.length,
        points,
        d,
        targets,
        floats([...frame]),
        integers([...basis.factors]),
        size,
      ];
      kernels.weightedMoments(
        sums,
        floats(blocks.length * BLOCK).fill(1),
        ...listed,
        integers([...plan.encoded]),
        floats(size * BLOCK).fill(1),
      );
      const out = floats(targets * size + 1);
      assert.equal(space.solver()(out, sums, 1e-8), count > size);
      if (count > size) assertClose(out.subarray(0, -1), planted, 1e-9);
    },
  );

  property(
    "the moments are the normal equations, and the residuals those of a polynomial",
    (space, shape) => {
      const { kernels, floats, integers } = space;
      const { d, targets, seed } = shape;
      const { points, map, frame, blocks, x, t } = scene(space, shape);
      const basis = monomials(d, shape.degree);
      const plan = momentPlan(basis, targets);
      const { size } = basis;
      const phi = floats((size + targets) * BLOCK).fill(1, 0, BLOCK);
      const sums = floats(2 * plan.pairs);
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

      // Runs of zeros are skipped, whole or cut short by a weight.
      const weights = randomRows(x.length, 1, seed + 2).flat().map((w, i) =>
        i % 23 < 11 ? 0 : Math.abs(w)
      );
      kernels.weightedMoments(sums, floats(weights), ...common, integers([...plan.encoded]), phi);
      const { gram, cross } = plain.weightedMoments(basis, map, { x, targets: t, weights });
      assertClose(Array.from(plan.gram, (k) => sums[k]), gram);
      assertClose(sums.subarray(plan.pairs - targets * size, plan.pairs), cross, 1e-12, 1);

      const coefficients = randomRows(targets, size, seed + 3);
      const out = floats(x.length);
      kernels.squaredResiduals(out, floats(coefficients), ...common, phi);
      assertClose(
        out,
        plain.squaredResiduals(basis, map, { x, targets: t, coefficients }),
        1e-12,
        1,
      );
    },
  );

  property("a screen keeps just the blocks with an error below their limit", (space, shape) => {
    const { kernels, floats } = space;
    const { d, targets, seed } = shape;
    const { points, map, frame, blocks, x, t } = scene(space, shape);
    const basis = monomials(d, shape.degree);
    const coefficients = randomRows(targets, basis.size, seed + 3);
    const errors = plain.squaredResiduals(basis, map, { x, targets: t, coefficients });
    const listed = [...blocks];
    const factors = listed.map((_, k) => [1 + 1e-6, 1 - 1e-6, Infinity, 0.01][(k + seed) % 4]);
    const limits = factors.map((factor, k) =>
      factor * Math.min(...errors.slice(k * BLOCK, (k + 1) * BLOCK))
    );
    const kept = kernels.screen(
      floats(limits),
      floats(coefficients),
      blocks,
      listed.length,
      points,
      frame,
    );
    assert.deepEqual([...blocks.subarray(0, kept)], listed.filter((_, k) => factors[k] > 1));
  });

  property("a block's bound is above the log density of each of its points", (space, shape) => {
    const { kernels, floats } = space;
    const { d } = shape;
    const { rows, points, map, frame, blocks, x } = scene(space, { ...shape, targets: 0 });
    const errors = x.map((_, i) => i % 7);
    const scores = floats(errors);
    const best = floats(points.length / d).fill(-1);
    kernels.logScores(
      scores,
      best,
      1.5,
      0.25,
      blocks,
      blocks.length,
      points,
      d,
      frame,
      floats(d * BLOCK),
    );
    assertClose(
      scores,
      x.map((row, i) => plain.logGaussian(1.5, map, row) - 0.25 * errors[i]),
      1e-12,
      1,
    );
    scores.forEach((score, i) =>
      assert.equal(best[blocks[Math.floor(i / BLOCK)] * BLOCK + i % BLOCK], Math.max(-1, score))
    );

    const even = 2 * Math.ceil(blockCount(shape.count) / 2);
    const boxes = floats(2 * d * even);
    const bounds = floats(even);
    const far = { ...map, center: map.center.map((value) => 4 * value) };
    writeFrame(far, frame);
    writeBoxes(points, boxes, d);
    kernels.logGaussianBound(bounds, 1.5, boxes, even, d, frame);
    rows.forEach((row, i) => {
      const b = Math.floor(i / BLOCK);
      const column = (first) => row.map((_, j) => boxes[(first + j) * even + b]);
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
      const length = blockCount(count) * BLOCK;
      const [earlier, noise, factors] = randomRows(3, length, seed);
      const isEmpty = (i) => Math.floor(i / BLOCK) % 3 === 1;
      const scores = noise.map((value, i) =>
        isEmpty(i) || i % 40 < 10 ? -Infinity : 20 * value - 18
      );
      const all = Array.from({ length: length / BLOCK }, (_, b) => b);
      const blocks = integers(all);
      const best = floats(earlier);
      const values = floats(scores);
      const totals = floats(length).fill(0);
      kernels.raiseBest(best, values, blocks, all.length);
      assert.deepEqual([...best], plain.raiseBest(earlier, scores));

      const kept = kernels.exponentiate(totals, best, values, blocks, all.length, -30);
      const expected = plain.exponentiate(best, scores, -30);
      assert.deepEqual([...blocks.subarray(0, kept)], all.filter((b) => b % 3 !== 1));
      expected.forEach((value, i) => assertClose(totals[i], value, 1e-13));

      const mass = kernels.rescale(values, floats(factors), blocks, kept);
      const scaled = plain.rescale(expected, factors).filter((_, i) => !isEmpty(i));
      assertClose(values.subarray(0, kept * BLOCK), scaled);
      assertClose(mass, scaled.reduce((a, b) => a + b), 1e-12, 1);
    },
  );

  property(
    "totals are inverted, and keep their product",
    ({ kernels, floats }, { count, seed }) => {
      const blocks = blockCount(count);
      const [best, noise] = randomRows(2, blocks * BLOCK, seed);
      const given = noise.map((value) => 1 + value * value);
      const [totals, products] = [floats(given), floats(blocks)];
      const sum = kernels.invertTotals(totals, floats(best), products, blocks);
      assertClose(sum, best.reduce((a, b) => a + b), 1e-12, 1);
      assertClose(totals, given.map((total) => 1 / total));
      products.forEach((product, b) =>
        assertClose(product, given.slice(b * BLOCK, (b + 1) * BLOCK).reduce((x, y) => x * y))
      );
    },
  );

  property(
    "a list gains each other block whose bound reaches its lowest best score",
    ({ kernels, floats, integers }, { count, seed }) => {
      const best = randomRows(count, BLOCK, seed);
      const [bounds] = randomRows(1, count, seed + 1);
      const lowest = best.map((row) => Math.min(...row) + 1);
      // What lies past an odd count must not be listed.
      const thresholds = floats(count + 1).fill(-Infinity);
      kernels.blockThresholds(thresholds, floats(best), count, 1);
      assert.deepEqual([...thresholds.subarray(0, count)], lowest);

      const all = [...bounds.keys()];
      const listed = all.filter((b) => b % 3 === 1).reverse();
      const list = integers(count + 1);
      list.set(listed);
      const length = kernels.listReaching(
        list,
        listed.length,
        floats([...bounds, 0]),
        thresholds,
        count,
      );
      const added = all.filter((b) => b % 3 !== 1 && bounds[b] >= lowest[b]);
      assert.deepEqual([...list.subarray(0, length)], [...listed, ...added]);
    },
  );

  property("rows gain their products and weights", ({ kernels, floats, integers }, { seed }) => {
    const [x, y, roots] = randomRows(3, TILE, seed);
    const tile = floats([x, y, Array(2 * TILE).fill(NaN)]);
    kernels.completeRows(tile, 4, integers([2, 0, 1, 3, 2, 0]), 2, floats(roots.map((r) => r * r)));
    const columns = [x, y, x.map((v, i) => v * y[i]), x.map((v, i) => v * v * y[i])];
    assertClose(tile, columns.flatMap((column) => column.map((v, i) => v * Math.abs(roots[i]))));
  });

  property(
    "a dot product, and a QR update by Householder reflections",
    ({ kernels, floats }, shape) => {
      const size = shape.d + shape.degree;
      const columns = size + shape.targets;
      const height = TILE;
      const r = randomRows(size, columns, shape.seed).map((row, i) =>
        row.map((value, j) => j < i ? 0 : value)
      );
      const a = randomRows(height, columns, shape.seed + 1);
      const byColumn = a[0].map((_, j) => a.map((row) => row[j]));
      assertClose(
        kernels.dot(floats(byColumn[0]), floats(byColumn[1]), height),
        plain.dot(byColumn[0], byColumn[1]),
        1e-12,
        1,
      );
      const updated = floats(r);
      kernels.absorbRows(updated, size, columns, floats(byColumn));
      assertClose(updated, plain.absorbRows(r, a, size));
    },
  );
}
