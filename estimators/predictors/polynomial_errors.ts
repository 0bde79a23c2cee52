// The errors of a polynomial in a cluster's whitened states, as the EM loop asks for them.

import { BLOCK } from "../../numerics/blocks.ts";
import { residualKernel, screenKernel } from "../../numerics/kernels/unrolled/mod.ts";
import type { Workspace } from "../../numerics/kernels/workspace.ts";
import type { Monomials } from "../../numerics/monomials.ts";
import { type Gaussian, writeFrame } from "../../numerics/statistics/gaussian.ts";
import { type LocalFit, SCREEN, type ScreenedErrors } from "./em_trainer.ts";

type Floats = "values" | "frame" | "phi" | "coefficients";
type Integers = "list" | "factors";

/** The arrays that {@link polynomialErrors} needs in its workspace. */
export function errorArrays(
  { dimension: d, size, factors }: Monomials,
  { outputs, blocks }: { outputs: number; blocks: number },
): { floats: Record<Floats, number>; integers: Record<Integers, number> } {
  return {
    floats: {
      values: blocks * BLOCK,
      frame: d * (d + 1),
      phi: (size + outputs) * BLOCK,
      coefficients: outputs * size + 1,
    },
    integers: { list: blocks, factors: factors.length },
  };
}

/** `points` lies in the workspace, and holds each block's states and then its targets. */
export type PolynomialErrors = (
  points: Float64Array,
  region: Pick<Gaussian, "center" | "whitener">,
  coefficients: ArrayLike<number>,
) => LocalFit;

export function polynomialErrors(
  space: Workspace<Floats, Integers>,
  basis: Monomials,
  outputs: number,
): PolynomialErrors {
  const { values, frame, phi, list, factors } = space;
  const squaredResiduals = residualKernel(space.kernels, basis, outputs);
  const screen = screenKernel(space.kernels, basis, outputs);
  factors.set(basis.factors);
  phi.fill(1, 0, BLOCK);
  return (points, region, coefficients) => {
    function load(blocks: Int32Array): void {
      list.set(blocks);
      writeFrame(region, frame);
      space.coefficients.set(coefficients);
    }
    const squaredErrors: ScreenedErrors = (blocks, out) => {
      load(blocks);
      // deno-fmt-ignore
      squaredResiduals(
        values.byteOffset, space.coefficients.byteOffset, list.byteOffset, blocks.length,
        points.byteOffset, basis.dimension, outputs, frame.byteOffset, factors.byteOffset,
        basis.size, phi.byteOffset,
      );
      out.set(values.subarray(0, blocks.length * BLOCK));
    };
    if (!screen) return { squaredErrors };
    squaredErrors[SCREEN] = (blocks, limits) => {
      load(blocks);
      values.set(limits);
      // deno-fmt-ignore
      const kept = screen(
        values.byteOffset, space.coefficients.byteOffset, list.byteOffset, blocks.length,
        points.byteOffset, frame.byteOffset,
      );
      for (let k = 0; k < kept; k++) blocks[k] = list[k];
      return kept;
    };
    return { squaredErrors };
  };
}
