// A custom system: the Van der Pol oscillator, ẍ = μ (1 − x²) ẋ − x.

import type { System } from "@koopman/cw-edmd";

export const defaults = { mu: 1 };

export default function vanDerPol({ mu } = defaults): System {
  return {
    states: ["x", "v"],
    domain: { center: [0, 0], halfWidths: [2.5, 4] },
    field: ([x, v]) => [v, mu * (1 - x * x) * v - x],
    jacobian: ([x, v]) => [[0, 1], [-2 * mu * x * v - 1, mu * (1 - x * x)]],
  };
}
