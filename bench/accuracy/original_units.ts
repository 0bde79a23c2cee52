import type { Model, ScoreInputs } from "@koopman/cw-edmd";
import { STRETCH } from "./rescaled_pendulum.ts";

/** The one-step error on the rescaled pendulum, in the pendulum's own units. */
export default function originalUnits(
  model: Model,
  { sample: { test: { x, y } } }: ScoreInputs,
): number {
  let total = 0;
  for (let at = 0; at < x.length; at += 2) {
    const [stretched, shifted] = model.predict(x.subarray(at, at + 2));
    total += Math.hypot((stretched - y[at]) / STRETCH, shifted - y[at + 1]);
  }
  return total / (x.length / 2);
}
