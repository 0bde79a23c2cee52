import type { System } from "@koopman/cw-edmd";

/** Rössler's attractor, with a = b = 0.2 and c = 5.7. */
const rossler: System = {
  states: ["x", "y", "z"],
  field: ([x, y, z]) => [-y - z, x + 0.2 * y, 0.2 + z * (x - 5.7)],
};

export default rossler;
