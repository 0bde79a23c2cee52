import type { System } from "./system.ts";

const SIGMA = 10;
const RHO = 28;
const BETA = 8 / 3;

/** The Lorenz system: ẋ = 10 (y − x), ẏ = x (28 − z) − y, ż = x y − 8z/3. */
export const lorenz: System = {
  states: ["x", "y", "z"],
  domain: { center: [0, 0, 25], halfWidths: [20, 20, 20] },
  field: ([x, y, z]) => [SIGMA * (y - x), x * (RHO - z) - y, x * y - BETA * z],
  jacobian: ([x, y, z]) => [[-SIGMA, SIGMA, 0], [RHO - z, -1, -x], [y, x, -BETA]],
};
