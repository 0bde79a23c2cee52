// f(x) = B (1, x) + Σ a_i k(x, c_i), with k(x, c) = 1 / (1 + ‖x − c‖² / (2 width²)).
//
// This Cauchy kernel forecast chaotic flows as well as the Gaussian did. It needs no exponential,
// so it is several times as fast, and every engine rounds it alike.

import { multiplyTransposed, sumOfSquares, toRows } from "../../numerics/linear/matrix.ts";
import { expectNumbers } from "../expect.ts";
import {
  add,
  divide,
  join,
  matrices,
  multiply,
  product,
  subtract,
  sum,
  type Value,
  vectors,
} from "../program.ts";
import type { Evaluator, RegressionType, Sizes } from "./regression_type.ts";

export interface KernelSum {
  readonly name: "kernel sum";
  readonly width: number;
  /** A row for each centre. */
  readonly centers: Float64Array;
  /** The a of each centre. Here and in B, there is a row for each output. */
  readonly heights: Float64Array;
  readonly linear: Float64Array;
}

const sharpnessOf = ({ width }: KernelSum): number => 1 / (2 * width * width);

/** Writes k(x, c) for the first centres. Four go in step, to hide the additions' latency. */
export function writeKernels(regression: KernelSum, x: Float64Array, out: Float64Array): void {
  const { centers } = regression;
  const sharpness = sharpnessOf(regression);
  const d = x.length;
  let i = 0;
  for (; i + 4 <= out.length; i += 4) {
    let first = 0;
    let second = 0;
    let third = 0;
    let fourth = 0;
    for (let j = 0; j < d; j++) {
      const at = i * d + j;
      const value = x[j];
      const a = value - centers[at];
      const b = value - centers[at + d];
      const c = value - centers[at + 2 * d];
      const e = value - centers[at + 3 * d];
      first += a * a;
      second += b * b;
      third += c * c;
      fourth += e * e;
    }
    out[i] = 1 / (1 + sharpness * first);
    out[i + 1] = 1 / (1 + sharpness * second);
    out[i + 2] = 1 / (1 + sharpness * third);
    out[i + 3] = 1 / (1 + sharpness * fourth);
  }
  for (; i < out.length; i++) {
    let square = 0;
    for (let j = 0; j < d; j++) square += (x[j] - centers[i * d + j]) ** 2;
    out[i] = 1 / (1 + sharpness * square);
  }
}

class KernelEvaluator implements Evaluator {
  readonly #kernels: Float64Array;
  readonly #point: Float64Array;

  constructor(readonly regression: KernelSum, readonly sizes: Sizes) {
    this.#kernels = new Float64Array(regression.heights.length / sizes.outputs);
    this.#point = new Float64Array(sizes.dimension);
  }

  evaluate(x: Float64Array, out: Float64Array): void {
    const { regression, regression: { heights, linear }, sizes: { dimension, outputs } } = this;
    const kernels = this.#kernels;
    this.#point.set(x);
    writeKernels(regression, x, kernels);
    if (kernels.length > 0) multiplyTransposed(kernels, heights, kernels.length, out);
    else out.fill(0);
    let at = 0;
    for (let k = 0; k < outputs; k++) {
      let value = linear[at++];
      for (let j = 0; j < dimension; j++) value += linear[at++] * x[j];
      out[k] += value;
    }
  }

  /** ∂k/∂x = −2 k² (x − c) / (2 width²) */
  slopes(out: Float64Array): void {
    const {
      regression,
      regression: { centers, heights, linear },
      sizes: { dimension: d, outputs },
    } = this;
    const kernels = this.#kernels;
    const x = this.#point;
    const factor = -2 * sharpnessOf(regression);
    for (let k = 0; k < outputs; k++) {
      for (let j = 0; j < d; j++) out[k * d + j] = linear[k * (d + 1) + 1 + j];
      for (let i = 0; i < kernels.length; i++) {
        const pull = factor * heights[k * kernels.length + i] * kernels[i] * kernels[i];
        for (let j = 0; j < d; j++) out[k * d + j] += pull * (x[j] - centers[i * d + j]);
      }
    }
  }
}

/** ‖x − c‖² = ‖x‖² − 2 c·x + ‖c‖². One with fewer centres than the others gets some of height 0. */
function program(
  all: readonly KernelSum[],
  { dimension, outputs }: Sizes,
): (g: Value, x: Value) => Value {
  const most = Math.max(1, ...all.map(({ heights }) => heights.length / outputs));
  const filled = <Item>(items: readonly Item[], filler: Item): Item[] =>
    Array.from({ length: most }, (_, i) => items[i] ?? filler);
  const centers = all.map((one) =>
    filled(toRows(one.centers, dimension), Array(dimension).fill(0))
  );
  const centersOf = matrices("KERNEL_CENTER", "The middle of each kernel", centers);
  const squaresOf = vectors(
    "KERNEL_SQUARE",
    "Its squared length",
    centers.map((rows) => rows.map((row) => sumOfSquares(Float64Array.from(row)))),
  );
  const sharpness = vectors(
    "SHARPNESS",
    "A kernel is 1 / (1 + SHARPNESS times the squared distance from its middle)",
    all.map((one) => [sharpnessOf(one)]),
  );
  const weightsOf = matrices(
    "KERNEL_WEIGHT",
    "From 1, x and the kernels to the prediction",
    all.map(({ heights, linear }) =>
      toRows(linear, 1 + dimension).map((row, k) => {
        const count = heights.length / outputs;
        return [...row, ...filled([...heights.subarray(k * count, (k + 1) * count)], 0)];
      })
    ),
  );
  return (g, x) => {
    const squares = subtract(
      add(squaresOf(g), sum(multiply(x, x))),
      multiply(2, product(centersOf(g), x)),
    );
    return product(weightsOf(g), join(1, x, divide(1, add(1, multiply(sharpness(g), squares)))));
  };
}

export const kernelSums: RegressionType<KernelSum> = {
  evaluator: (regression, sizes) => new KernelEvaluator(regression, sizes),
  program,
  parameterCount: ({ heights, linear }) => heights.length + linear.length,
  magnification: ({ heights, linear }, { outputs }) =>
    Math.sqrt((sumOfSquares(heights) + sumOfSquares(linear)) / outputs),
  check({ width, centers, heights, linear }, { dimension, outputs }) {
    const count = Math.floor(heights.length / outputs);
    expectNumbers(1, { width: Float64Array.of(1 / width) });
    expectNumbers(count * dimension, { centers });
    expectNumbers(count * outputs, { heights });
    expectNumbers((1 + dimension) * outputs, { linear });
  },
};
