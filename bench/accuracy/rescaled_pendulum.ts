import { pendulum, type System } from "@koopman/cw-edmd";

export const STRETCH = 1e4;
const SHIFT = 1e3;

/** The pendulum with its angle multiplied by 1e4, and 1e3 added to its velocity. */
const rescaled: System = {
  states: ["stretched", "shifted"],
  domain: { center: [0, SHIFT], halfWidths: [STRETCH * Math.PI, 3] },
  field([stretched, shifted]) {
    const [velocity, acceleration] = pendulum.field([stretched / STRETCH, shifted - SHIFT]);
    return [STRETCH * velocity, acceleration];
  },
};

export default rescaled;
