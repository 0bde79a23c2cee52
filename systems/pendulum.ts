import type { System } from "./system.ts";

const DAMPING = 0.2;

/** The damped pendulum: θ̇ = ω, ω̇ = −sin θ − 0.2 ω. */
export const pendulum: System = {
  states: ["theta", "omega"],
  angles: ["theta"],
  domain: { center: [0, 0], halfWidths: [Math.PI, 3] },
  field: ([theta, omega]) => [omega, -Math.sin(theta) - DAMPING * omega],
  jacobian: ([theta]) => [[0, 1], [-Math.cos(theta), -DAMPING]],
};
