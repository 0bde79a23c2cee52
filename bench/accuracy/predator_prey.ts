import type { System } from "@koopman/cw-edmd";

/** Rosenzweig and MacArthur's model, whose field is not a polynomial. */
const predatorPrey: System = {
  states: ["prey", "predators"],
  domain: { center: [1.5, 1.5], halfWidths: [1.3, 1.3] },
  field([prey, predators]) {
    const eaten = prey * predators / (1 + prey);
    return [prey * (1 - prey / 3) - eaten, eaten - 0.4 * predators];
  },
};

export default predatorPrey;
