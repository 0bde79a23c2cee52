import type { System } from "./system.ts";

const GRAVITY = 5;
const DAMPING = 0.1;

/**
 * A pendulum with a motor: θ̇ = ω, ω̇ = −5 sin θ − 0.1 ω + torque. The torque's range, ±2, is too
 * weak to lift it without swinging.
 */
export const drivenPendulum: System = {
  states: ["theta", "omega"],
  inputs: ["torque"],
  angles: ["theta"],
  domain: { center: [0, 0], halfWidths: [Math.PI, 5] },
  inputDomain: { center: [0], halfWidths: [2] },
  field: (
    [theta, omega],
    [torque] = [0],
  ) => [omega, -GRAVITY * Math.sin(theta) - DAMPING * omega + torque],
};
