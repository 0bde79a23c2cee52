import { BLOCK, blockCount, writeBlocks } from "../../numerics/blocks.ts";
import { polynomialKernels } from "../../numerics/kernels/unrolled/mod.ts";
import { createWorkspace } from "../../numerics/kernels/workspace.ts";
import { identity } from "../../numerics/linear/matrix.ts";
import { monomials } from "../../numerics/monomials.ts";
import { writeFrame } from "../../numerics/statistics/gaussian.ts";
import type { Transitions } from "../transitions.ts";
import type { EmTrainer } from "./em_trainer.ts";

/**
 * The EM loop's view of a model that follows from a cluster's centre alone, so only its errors cost
 * anything. `changeAt` gives y − x as a row of weights on (1, x − c) for each state.
 */
export function affineTrainer(
  data: Transitions,
  changeAt: (center: Float64Array) => ArrayLike<number>,
): EmTrainer {
  const { dimension: d, outputs } = data;
  const basis = monomials(d, 1);
  const blocks = blockCount(data.count);
  const rows = d + outputs;
  const space = createWorkspace({
    points: blocks * BLOCK * rows,
    values: blocks * BLOCK,
    frame: d * (d + 1),
    phi: (basis.size + outputs) * BLOCK,
    coefficients: outputs * basis.size + 1,
  }, { list: blocks, factors: basis.factors.length });
  const { squaredResiduals } = polynomialKernels(space.kernels, basis, outputs);
  const { points, values, frame, phi, coefficients, list, factors } = space;
  const whitener = identity(d);
  factors.set(basis.factors);
  phi.fill(1, 0, BLOCK);
  writeBlocks(data.x, points, { width: d, rows, row: 0 });
  const changes = data.y.map((value, at) =>
    value - data.x[Math.floor(at / outputs) * d + at % outputs]
  );
  writeBlocks(changes, points, { width: outputs, rows, row: d });
  return {
    refit(_, { center }) {
      const weights = changeAt(center);
      return {
        squaredErrors(listed, out) {
          list.set(listed);
          writeFrame({ center, whitener }, frame);
          coefficients.set(weights);
          // deno-fmt-ignore
          squaredResiduals(
            values.byteOffset, coefficients.byteOffset, list.byteOffset, listed.length,
            points.byteOffset, d, outputs, frame.byteOffset, factors.byteOffset, basis.size,
            phi.byteOffset,
          );
          out.set(values.subarray(0, listed.length * BLOCK));
        },
      };
    },
    release: space.release,
  };
}
