import { BLOCK, blockCount, writeBlocks } from "../../numerics/blocks.ts";
import { momentKernel, normalSolver } from "../../numerics/kernels/unrolled/mod.ts";
import { createWorkspace } from "../../numerics/kernels/workspace.ts";
import { factorize, solve } from "../../numerics/linear/least_squares.ts";
import { columnMeans, identity } from "../../numerics/linear/matrix.ts";
import { floats, scoped } from "../../numerics/memory/scratch.ts";
import { smallArray } from "../../numerics/memory/small_array.ts";
import { momentPlan } from "../../numerics/moment_plan.ts";
import type { Monomials } from "../../numerics/monomials.ts";
import { type Gaussian, unwhitenMoments, writeFrame } from "../../numerics/statistics/gaussian.ts";
import { denseWeights } from "../em/trainer.ts";
import type { Transitions } from "../transitions.ts";
import type { EmTrainer, LocalFit, Responsibilities } from "./em_trainer.ts";
import { edmdEquations } from "./koopman_fit.ts";
import { errorArrays, polynomialErrors } from "./polynomial_errors.ts";

/** A smaller relative pivot means a condition number past 1e6, which is left to QR. */
const SMALLEST_PIVOT = 1e-12;

/** What the best single polynomial leaves of each next state. */
function globalResiduals(basis: Monomials, data: Transitions): Float64Array {
  const { count, outputs } = data;
  const { size } = basis;
  const weights = floats(count).fill(1);
  const center = columnMeans(data.x, data.dimension);
  const equations = edmdEquations(basis, { ...data, weights, center }, "state");
  const coefficients = solve(factorize(equations));
  const residuals = floats(count * outputs);
  const row = new Float64Array(size + outputs);
  for (let i = 0; i < count; i++) {
    equations.write(i, row);
    basis.complete(row);
    for (let j = 0; j < outputs; j++) {
      let residual = row[size + j];
      for (let m = 0; m < size; m++) residual -= coefficients[j * size + m] * row[m];
      residuals[i * outputs + j] = residual;
    }
  }
  return residuals;
}

/**
 * EDMD inside the EM loop, where only the rows of K that predict the state matter.
 *
 * It solves the normal equations, which square the condition number, so two things keep them
 * accurate. The monomials are of the cluster's whitened states. And the targets are the residuals
 * of the global fit, so that rounding is relative to a small correction. Neither changes the
 * solution, since all these polynomials span one space.
 */
export function edmdTrainer(basis: Monomials, data: Transitions): EmTrainer {
  const { dimension: d, outputs } = data;
  const { size } = basis;
  const blocks = blockCount(data.count);
  const plan = momentPlan(basis, outputs);
  const rows = d + outputs;
  const forErrors = errorArrays(basis, { outputs, blocks });
  const space = createWorkspace({
    corrections: blocks * BLOCK * rows,
    ...forErrors.floats,
    sums: 2 * plan.pairs,
    states: blocks * BLOCK * rows,
  }, { ...forErrors.integers, plan: plan.encoded.length });
  const weightedMoments = momentKernel(space.kernels, basis, outputs);
  const localFit = polynomialErrors(space, basis, outputs);
  const { corrections, states, values, frame, phi, sums, list, factors } = space;
  space.plan.set(plan.encoded);

  const writePoints = scoped((points: Float64Array, targets: () => Float64Array): void => {
    writeBlocks(data.x, points, { width: d, rows, row: 0 });
    writeBlocks(targets(), points, { width: outputs, rows, row: d });
  });
  writePoints(corrections, () => globalResiduals(basis, data));

  let dense: Float64Array | undefined;
  /** The minimum-norm solution depends on the basis, so this fits the problem as it is stated. */
  function refitIllConditioned(responsibilities: Responsibilities, { center }: Gaussian): LocalFit {
    if (!dense) writePoints(states, () => data.y);
    const weights = denseWeights(responsibilities, dense ??= floats(data.count));
    const coefficients = solve(
      factorize(edmdEquations(basis, { ...data, weights, center }, "state")),
    );
    for (let j = 0; j < outputs; j++) coefficients[j * size] += center[j];
    return localFit(states, { center, whitener: identity(d) }, coefficients);
  }

  const solveNormal = normalSolver(space.kernels, basis, outputs);
  /** Whose normal equations are in `sums`. Any nearby region serves as their frame. */
  let summed: { responsibilities: Responsibilities; region: Gaussian } | undefined;
  function sum(responsibilities: Responsibilities, region: Gaussian): Gaussian {
    if (summed?.responsibilities === responsibilities) return summed.region;
    list.set(responsibilities.blocks);
    values.set(responsibilities.weights);
    writeFrame(region, frame);
    // deno-fmt-ignore
    weightedMoments(
      sums.byteOffset, values.byteOffset, list.byteOffset, responsibilities.blocks.length,
      corrections.byteOffset, d, outputs, frame.byteOffset, factors.byteOffset, size,
      space.plan.byteOffset, phi.byteOffset,
    );
    summed = { responsibilities, region };
    return region;
  }

  return {
    moments(responsibilities: Responsibilities, previous: Gaussian): Float64Array {
      sum(responsibilities, previous);
      const moments = smallArray((d + 1) ** 2);
      for (let j = 0; j <= d; j++) {
        for (let k = 0; k <= d; k++) moments[j * (d + 1) + k] = sums[plan.gram[j * size + k]];
      }
      unwhitenMoments(previous, moments);
      return moments;
    },
    refit(responsibilities: Responsibilities, region: Gaussian): LocalFit {
      const around = sum(responsibilities, region);
      if (!solveNormal(space.coefficients, sums, SMALLEST_PIVOT)) {
        return refitIllConditioned(responsibilities, region);
      }
      const coefficients = smallArray(space.coefficients.length);
      coefficients.set(space.coefficients);
      return localFit(corrections, around, coefficients);
    },
    release: space.release,
  };
}
