import { BLOCK, blockCount, writeBlocks } from "../../numerics/blocks.ts";
import { createWorkspace } from "../../numerics/kernels/workspace.ts";
import { identity } from "../../numerics/linear/matrix.ts";
import { monomials } from "../../numerics/monomials.ts";
import type { Transitions } from "../transitions.ts";
import type { EmTrainer } from "./em_trainer.ts";
import { errorArrays, polynomialErrors } from "./polynomial_errors.ts";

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
  const { floats, integers } = errorArrays(basis, { outputs, blocks });
  const space = createWorkspace({ points: blocks * BLOCK * rows, ...floats }, integers);
  const { points } = space;
  const errorsOf = polynomialErrors(space, basis, outputs);
  const whitener = identity(d);
  writeBlocks(data.x, points, { width: d, rows, row: 0 });
  const changes = data.y.map((value, at) =>
    value - data.x[Math.floor(at / outputs) * d + at % outputs]
  );
  writeBlocks(changes, points, { width: outputs, rows, row: d });
  return {
    refit: (_, { center }) => errorsOf(points, { center, whitener }, changeAt(center)),
    release: space.release,
  };
}
