import type { System } from "../../systems/system.ts";

export const INTEGRATORS = ["rk4", "dopri"] as const;
export type Integrator = typeof INTEGRATORS[number];

export async function integrated(system: System, integrator: Integrator = "rk4"): Promise<System> {
  return integrator === "rk4" ? system : (await import("../../systems/dopri.ts")).dopri(system);
}
