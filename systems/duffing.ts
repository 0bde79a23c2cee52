import type { System } from "./system.ts";

const DAMPING = 0.25;

/** The double-well Duffing oscillator: ẋ = v, v̇ = x − x³ − 0.25 v. */
export const duffing: System = {
  states: ["x", "v"],
  domain: { center: [0, 0], halfWidths: [2, 2] },
  field: ([x, v]) => [v, x - x * x * x - DAMPING * v],
  jacobian: ([x]) => [[0, 1], [1 - 3 * x * x, -DAMPING]],
};
