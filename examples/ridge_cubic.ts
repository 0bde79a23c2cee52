// A custom predictor: each state changes by a cubic in every variable separately, with a ridge.

import { type LocalPredictor, weightedLeastSquares } from "@koopman/cw-edmd";

/** The options that a pipeline may set or sweep. */
export const defaults = { ridge: 1e-6 };

type Parameters = { center: Float64Array; coefficients: Float64Array };

function features(x: Float64Array, row: number, center: Float64Array): number[] {
  const offsets = Array.from(center, (middle, j) => x[row * center.length + j] - middle);
  return [1, ...offsets.flatMap((z) => [z, z * z, z * z * z])];
}

export default function ridgeCubic({ ridge } = defaults): LocalPredictor<Parameters> {
  const featureCount = (dimension: number): number => 1 + 3 * dimension;
  return {
    name: "ridge-cubic",
    featureCount,
    parameterCount: ({ coefficients }) => coefficients.length,
    fit({ x, y, weights, center, count, dimension, outputs }) {
      // The ridge is one more equation for each coefficient, which pulls it towards 0.
      const size = featureCount(dimension);
      const rows = count + size;
      const [phi, change] = [size, outputs].map((width) => new Float64Array(rows * width));
      for (let i = 0; i < count; i++) {
        if (weights[i] === 0) continue;
        phi.set(features(x, i, center), i * size);
        for (let j = 0; j < outputs; j++) {
          change[i * outputs + j] = y[i * outputs + j] - x[i * dimension + j];
        }
      }
      for (let m = 0; m < size; m++) phi[(count + m) * size + m] = 1;
      const all = new Float64Array(rows).fill(ridge);
      all.set(weights);
      return {
        center: center.slice(),
        coefficients: weightedLeastSquares({ features: phi, targets: change, weights: all }),
      };
    },
    predict({ center, coefficients }, x, out) {
      const rows = x.length / center.length;
      const outputs = out.length / rows;
      for (let i = 0; i < rows; i++) {
        const phi = features(x, i, center);
        for (let j = 0; j < outputs; j++) {
          const change = phi.reduce(
            (sum, value, m) => sum + value * coefficients[j * phi.length + m],
            0,
          );
          out[i * outputs + j] = x[i * center.length + j] + change;
        }
      }
    },
  };
}
