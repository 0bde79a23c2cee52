import {
  type Autoregression,
  layoutFor,
  Regressors,
} from "../../model/autoregression/autoregression.ts";
import type { Memory } from "../../model/autoregression/memory.ts";
import type { Layout } from "../../model/layout.ts";
import type { Regression } from "../../model/regressions/regression.ts";
import { columnDeviations, sumOfSquares, toRows } from "../../numerics/linear/matrix.ts";
import { boundsOf, fitAffine } from "../../numerics/linear/regression.ts";
import { scalingOf } from "../describe_data.ts";
import type { Examples } from "../regressions/examples.ts";
import { fitKernelSum, type KernelSettings } from "../regressions/kernel_ridge.ts";
import { fitSparsePolynomial, type SparseSettings } from "../regressions/sparse_terms.ts";
import { isDriven, type Series } from "../validation/series.ts";
import { examplesOf, type RecordExamples, withMirrorImages } from "./examples.ts";

/** A kernel's `width` and `slope` are relative to the regressors' whole spread. */
export type Method =
  | { readonly name: "linear"; readonly ridge: number }
  | { readonly name: "kernel" } & KernelSettings
  | { readonly name: "sparse" } & SparseSettings;

export interface AutoregressionSettings {
  readonly layout: Layout;
  readonly memory: Memory;
  readonly method: Method;
  /** The rows that the memory is given before its first step counts. */
  readonly warmUp: number;
  readonly mostRows: number;
  /**
   * Whether the plant is taken to do the same with the signs of all its states and inputs reversed.
   */
  readonly isOdd?: boolean;
}

/** A fit needs so many rows for each regressor. */
const ROWS_PER_REGRESSOR = 3;

/**
 * How far beyond the data a nonlinear model may predict, in the data's range. Without inputs, a
 * plant stays where it has been. With them, it can be driven further. A polynomial that is right
 * can extrapolate, and a kernel cannot.
 */
const MARGIN = { kernel: 0.15, sparse: 0.5, driven: 2 };

function regress(examples: Examples, method: Method): Regression {
  const { x, y, dimension, outputs } = examples;
  if (method.name === "sparse") return fitSparsePolynomial(examples, method);
  if (method.name === "kernel") {
    const radius = Math.sqrt(sumOfSquares(columnDeviations(x, dimension))) || 1;
    return fitKernelSum(examples, {
      ...method,
      width: method.width * radius,
      slope: method.slope / radius,
    });
  }
  const { coefficients } = fitAffine(
    { values: x, width: dimension },
    { values: y, width: outputs },
    method.ridge,
  );
  const terms = toRows(coefficients, 1 + dimension).flatMap((row, output) =>
    row.map((coefficient, j) => ({ output, factors: j > 0 ? [j - 1] : [], coefficient }))
  );
  return { name: "polynomial", terms };
}

function limitsOf({ y, outputs }: Examples, margin: number): Autoregression["limits"] {
  const { low, high } = boundsOf({ values: y, width: outputs });
  return {
    low: low.map((own, j) => own - margin * (high[j] - own)),
    high: high.map((own, j) => own + margin * (own - low[j])),
  };
}

/** By least squares on single steps. Undefined if too few rows are left for it. */
export function fitAutoregression(
  series: Series,
  settings: AutoregressionSettings,
): { model: Autoregression; examples: RecordExamples } | undefined {
  const { memory, method } = settings;
  const layout = layoutFor(settings.layout, memory);
  const regressors = new Regressors(memory, layout, scalingOf(series, layout));
  const examples = examplesOf(series, regressors, settings);
  if (examples.rows.length < ROWS_PER_REGRESSOR * (1 + examples.dimension)) return;
  const taught = settings.isOdd ? withMirrorImages(examples, regressors) : examples;
  const limits = method.name === "linear"
    ? undefined
    : limitsOf(taught, MARGIN[isDriven(series) ? "driven" : method.name]);
  return {
    model: { memory, regression: regress(taught, method), limits, isOdd: settings.isOdd },
    examples,
  };
}
