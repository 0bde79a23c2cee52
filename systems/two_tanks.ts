import type { System } from "./system.ts";

const outflow = (level: number): number => Math.sqrt(Math.max(level, 0));

/**
 * A pump fills one tank, which drains into another: ḣ₁ = 0.1 (pump − √h₁), ḣ₂ = 0.05 (√h₁ − √h₂).
 * Both levels settle at the square of the pump's rate, within a few hundred seconds.
 */
export const twoTanks: System = {
  states: ["upper", "lower"],
  inputs: ["pump"],
  domain: { center: [1.2, 1.2], halfWidths: [1, 1] },
  inputDomain: { center: [1], halfWidths: [0.8] },
  field: ([upper, lower], [pump] = [1]) => [
    0.1 * (pump - outflow(upper)),
    0.05 * (outflow(upper) - outflow(lower)),
  ],
};
