import { type Layout, newestColumns, stateWidth } from "../../model/layout.ts";
import type { EdmdParameters } from "../../model/operators/fitted_edmd.ts";
import { factorize, solve } from "../../numerics/linear/least_squares.ts";
import { edmd } from "./edmd.ts";
import type { LocalPredictor } from "./local_predictor.ts";

/** Linear EDMD whose predictions use only the newest inputs, and the states at the given lags. */
export function sparseLinear(
  layout: Layout,
  lags: readonly number[],
): LocalPredictor<EdmdParameters> {
  const dense = edmd({ degree: 1 });
  const split = stateWidth(layout);
  const used = [...newestColumns(layout).keys()].filter((j) =>
    j < split
      ? lags.includes(Math.floor(j / layout.states.length))
      : j - split < 2 * layout.inputs.length
  );
  return {
    ...dense,
    emTrainer: undefined,
    featureCount: () => 1 + used.length,
    fit(data) {
      const { x, y, center, weights, dimension, outputs } = data;
      const features = 1 + used.length;
      const rows = solve(factorize({
        weights,
        features,
        targets: outputs,
        write(i, row) {
          row[0] = 1;
          used.forEach((j, m) => row[m + 1] = x[i * dimension + j] - center[j]);
          for (let j = 0; j < outputs; j++) row[features + j] = y[i * outputs + j] - center[j];
        },
      }));
      const parameters = dense.fit(data);
      for (let j = 0; j < outputs; j++) {
        const row = parameters.koopman.subarray(
          (j + 1) * (dimension + 1),
          (j + 2) * (dimension + 1),
        ).fill(0);
        [-1, ...used].forEach((column, m) => row[column + 1] = rows[j * features + m]);
      }
      return parameters;
    },
  };
}
