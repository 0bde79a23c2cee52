import { BLOCK } from "../../numerics/blocks.ts";
import { LaneWriter } from "../../numerics/kernels/unrolled/lanes.ts";
import { type PolynomialKernels, polynomialKernels } from "../../numerics/kernels/unrolled/mod.ts";
import { I32, int, vector, WasmFunction } from "../../numerics/kernels/unrolled/wasm.ts";
import { createWorkspace, hasFusedMultiplyAdd } from "../../numerics/kernels/workspace.ts";
import { momentPlan } from "../../numerics/moment_plan.ts";
import { monomials } from "../../numerics/monomials.ts";
import { textTable } from "../../support/text_table.ts";
import { medianMilliseconds } from "./measure.ts";

const BLOCKS = 250;
const CALLS = 200;

/** The rate of twelve independent chains of multiply-adds in registers, which nothing can pass. */
function peakGigaflops(): number {
  const kernel = new WasmFunction({ rounds: I32 });
  const writer = new LaneWriter(kernel, 12, hasFusedMultiplyAdd());
  const sums = writer.variable();
  const origin = int.constant(0);
  const steps = 8;
  const rounds = 20_000;
  const module = kernel.compile([
    sums.set((lane) => vector.load(origin, 16 * lane)),
    writer.withNumber(
      0,
      (factor) =>
        kernel.repeat(
          kernel.parameters.rounds,
          () =>
            Array.from({ length: steps }, () =>
              sums.set((lane) => writer.mulAdd(factor, factor, sums.get[lane]))),
        ),
    ),
    writer.each((lane) => vector.store(origin, 16 * lane, sums.get[lane])),
  ]);
  const run = new WebAssembly.Instance(module, {
    workspace: { memory: new WebAssembly.Memory({ initial: 1 }) },
  }).exports.run as (rounds: number) => void;
  return gigaflops(4 * writer.lanes * steps * rounds, () => run(rounds));
}

function gigaflops(flops: number, call: () => void): number {
  return flops * CALLS / 1e6 / medianMilliseconds(() => Array.from({ length: CALLS }, call));
}

/** Only what the result needs counts: two operations for each sum, coefficient and entry of W. */
function rates(
  d: number,
  degree: number,
  choose: (general: PolynomialKernels, unrolled: PolynomialKernels) => PolynomialKernels,
): number[] {
  const basis = monomials(d, degree);
  const plan = momentPlan(basis, d);
  const { size } = basis;
  const points = BLOCKS * BLOCK;
  const space = createWorkspace(
    {
      points: 2 * d * points,
      values: points,
      out: points,
      frame: d * (d + 1),
      sums: 2 * plan.pairs,
      phi: (size + d) * BLOCK,
    },
    { blocks: BLOCKS, factors: basis.factors.length, plan: plan.encoded.length },
  );
  for (const array of [space.points, space.values, space.frame, space.phi]) array.fill(0.3);
  space.blocks.forEach((_, b) => space.blocks[b] = b);
  space.factors.set(basis.factors);
  space.plan.set(plan.encoded);
  const kernels = choose(space.kernels, polynomialKernels(space.kernels, basis, d));
  const whitening = d * (d + 1) / 2;
  const shared = [
    space.blocks.byteOffset,
    BLOCKS,
    space.points.byteOffset,
    d,
    d,
    space.frame.byteOffset,
    space.factors.byteOffset,
    size,
  ] as const;
  const [sums, values, phi] = [space.sums, space.values, space.phi].map(({ byteOffset }) =>
    byteOffset
  );
  return [
    gigaflops(
      2 * points * (plan.pairs + whitening),
      () => kernels.weightedMoments(sums, values, ...shared, space.plan.byteOffset, phi),
    ),
    gigaflops(
      2 * points * (d * size + whitening),
      () => kernels.squaredResiduals(space.out.byteOffset, values, ...shared, phi),
    ),
  ];
}

export function kernelRates(): string {
  const peak = peakGigaflops();
  const rows = [[2, 3], [2, 4], [3, 3], [6, 2]].map(([d, degree]) => [
    `d = ${d}, q = ${degree}`,
    ...[...rates(d, degree, (_, unrolled) => unrolled), ...rates(d, degree, (general) => general)]
      .map((rate) => `${rate.toFixed(1)} (${Math.round(100 * rate / peak)}%)`),
  ]);
  return textTable([[
    `GFLOP/s; f64x2 peak ${peak.toFixed(1)}`,
    "moments",
    "residuals",
    "general moments",
    "general residuals",
  ], ...rows]);
}
