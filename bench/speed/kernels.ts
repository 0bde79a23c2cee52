import { BLOCK } from "../../numerics/blocks.ts";
import { FIXED, LaneWriter } from "../../numerics/kernels/unrolled/lanes.ts";
import {
  gramKernel,
  momentKernel,
  propagationKernel,
  residualKernel,
} from "../../numerics/kernels/unrolled/mod.ts";
import { I32, int, vector, WasmFunction } from "../../numerics/kernels/unrolled/wasm.ts";
import {
  createWorkspace,
  hasFusedMultiplyAdd,
  type Kernels,
} from "../../numerics/kernels/workspace.ts";
import { momentPlan } from "../../numerics/moment_plan.ts";
import { monomials } from "../../numerics/monomials.ts";
import { textTable } from "../../support/text_table.ts";
import { medianMilliseconds } from "./measure.ts";

type PolynomialKernels = Pick<Kernels, "weightedMoments" | "squaredResiduals">;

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
  const kernels = choose(space.kernels, {
    weightedMoments: momentKernel(space.kernels, basis, d),
    squaredResiduals: residualKernel(space.kernels, basis, d),
  });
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

/** A step's sensitivities and a tile's JᵀJ, for a model of so many states and parameters. */
function refinementRates(states: number, parameters: number): number[] {
  const shape = { states, sources: 2, outputs: 1, columns: parameters, depth: 32 };
  const space = createWorkspace({
    matrix: (states + 2) * parameters,
    tile: 32 * parameters,
    sums: parameters * (parameters + 4),
  });
  const { matrix, tile, sums, kernels } = space;
  for (const array of [matrix, tile, sums]) array.fill(0.3);
  new Float64Array(matrix.buffer, FIXED.table, (states + 1) * (states + 2)).fill(1 / (states + 2));
  const propagate = propagationKernel(kernels, shape);
  const gram = gramKernel(kernels, shape.depth);
  return [
    gigaflops(32 * 2 * parameters * states * (states + 3), () => {
      for (let row = 0; row < 32; row++) propagate(matrix.byteOffset, tile.byteOffset + 32 * row);
    }),
    gigaflops(
      32 * parameters * (parameters + 1),
      () => gram(sums.byteOffset, tile.byteOffset, parameters / 4),
    ),
  ];
}

export function kernelRates(): string {
  const peak = peakGigaflops();
  const share = (rate: number): string => `${rate.toFixed(1)} (${Math.round(100 * rate / peak)}%)`;
  const rows = [[2, 3], [2, 4], [3, 3], [6, 2]].map(([d, degree]) => [
    `d = ${d}, q = ${degree}`,
    ...[...rates(d, degree, (_, unrolled) => unrolled), ...rates(d, degree, (general) => general)]
      .map(share),
  ]);
  const refinement = textTable([
    ["refinement", "sensitivities", "JᵀJ"],
    ...[[2, 60], [4, 200], [6, 400]].map((
      [states, parameters],
    ) => [
      `${states} states, ${parameters} parameters`,
      ...refinementRates(states, parameters).map(share),
    ]),
  ]);
  const em = textTable([[
    `GFLOP/s; f64x2 peak ${peak.toFixed(1)}`,
    "moments",
    "residuals",
    "general moments",
    "general residuals",
  ], ...rows]);
  return `${em}\n\n${refinement}`;
}
