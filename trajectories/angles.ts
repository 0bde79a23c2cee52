import type { ModelAngle } from "../model/layout.ts";
import { turnsFrom } from "../numerics/angles.ts";
import { atan2, cos, sin } from "../numerics/elementary.ts";
import { columnOf, type FlatRecording } from "./recording.ts";

/**
 * An unvisited arc this large, as a share of a turn, shows that the angle swings and does not spin.
 */
const GAP = 0.05;

/** The centre that puts the seam, half a turn away, where the data is scarcest. */
function findCenter(values: Float64Array, period: number): number {
  const sorted = values.map((value) => value - turnsFrom(0, value, period)).sort();
  let widest = 0;
  let seam = 0;
  let sine = 0;
  let cosine = 0;
  sorted.forEach((value, i) => {
    const gap = (sorted[i + 1] ?? sorted[0] + period) - value;
    if (gap > widest) [widest, seam] = [gap, value + gap / 2];
    sine += sin(2 * Math.PI * value / period);
    cosine += cos(2 * Math.PI * value / period);
  });
  const center = widest > GAP * period
    ? seam + period / 2
    : atan2(sine, cosine) * period / (2 * Math.PI);
  return center - turnsFrom(values[0], center, period);
}

/** As in "θ [deg]", "theta_rad" or "thetaDeg". */
export function statedUnit(name: string): "degrees" | "radians" | undefined {
  const words = name.replace(/(?<=[a-z\d])(?=[A-Z])/g, " ");
  if (/(^|[^a-z])deg(rees?|s)?($|[^a-z])|°/i.test(words)) return "degrees";
  return /(^|[^a-z])rad(ians?|s)?($|[^a-z])/i.test(words) ? "radians" : undefined;
}

/** Reads each angle's unit, and the turn that it is wrapped to, from its name and its values. */
export function describeAngles(recording: FlatRecording): ModelAngle[] {
  return [...new Set(recording.angles)].map((name) => {
    const index = recording.states.indexOf(name);
    const values = columnOf(recording, "states", index);
    let low = Infinity;
    let high = -Infinity;
    let jump = 0;
    values.forEach((value) => [low, high] = [Math.min(low, value), Math.max(high, value)]);
    for (const { states } of recording.episodes) {
      const d = recording.states.length;
      for (let at = index + d; at < states.length; at += d) {
        jump = Math.max(jump, Math.abs(states[at] - states[at - d]) || 0);
      }
    }
    // Radians never jump by more than a turn.
    const unit = statedUnit(name);
    const looksDegrees = jump > 1.05 * 2 * Math.PI;
    const period = unit === "degrees" || (looksDegrees && !unit) ? 360 : 2 * Math.PI;
    const slack = 1e-3 * period;
    const start = [-period / 2, 0].find((start) =>
      low >= start - slack && high <= start + period + slack
    );
    return {
      index,
      period,
      center: findCenter(values, period),
      start: jump > period / 2 ? start : undefined,
    };
  });
}
