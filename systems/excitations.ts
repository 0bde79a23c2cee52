// Input signals that make a driven system show its dynamics.

import { z } from "zod";
import type { Random } from "../numerics/statistics/random.ts";
import { OptionError, wholeNumber } from "../support/validate.ts";
import { inputDomainOf, type System } from "./system.ts";

export const EXCITATIONS = ["steps", "multisine", "chirp"] as const;

/** How the inputs of a driven system move. Each covers the system's `inputDomain`. */
export interface ExcitationOptions {
  /** Random levels, a sum of sines with random phases, or a rising tone. Default: `steps`. */
  readonly excitation?: "steps" | "multisine" | "chirp";
  /**
   * Its pace, in steps: the mean time that a level is held, or half the shortest period. Default:
   * 10.
   */
  readonly hold?: number;
}

export const excitationShape = {
  excitation: z.enum(EXCITATIONS).optional(),
  hold: wholeNumber(1, 1_000_000).optional(),
};

/** Gives one value after another, from −1 to 1. `length` is how many will be asked for. */
type Signal = (random: Random, pace: { hold: number; length: number }) => () => number;

const TONES = 20;

/** The highest frequency is this many times the lowest. */
const BANDWIDTH = 30;

const SIGNALS: Record<typeof EXCITATIONS[number], Signal> = {
  steps(random, { hold }) {
    let level = 0;
    let left = 0;
    return () => {
      if (left-- > 0) return level;
      left = Math.floor(random.uniform() * (2 * hold - 1));
      return level = 2 * random.uniform() - 1;
    };
  },
  multisine(random, { hold }) {
    const tones = Array.from({ length: TONES }, (_, k) => ({
      rate: Math.PI / hold * BANDWIDTH ** (-k / (TONES - 1)),
      phase: 2 * Math.PI * random.uniform(),
    }));
    // The range is 2.5 standard deviations, so about one value in a hundred is clipped.
    const peak = 2.5 * Math.sqrt(TONES / 2);
    let step = 0;
    return () => {
      const sum = tones.reduce(
        (total, { rate, phase }) => total + Math.sin(rate * step + phase),
        0,
      );
      step++;
      return Math.max(-1, Math.min(sum / peak, 1));
    };
  },
  chirp(random, { hold, length }) {
    let phase = 2 * Math.PI * random.uniform();
    let step = 0;
    return () => Math.sin(phase += Math.PI / hold * BANDWIDTH ** (step++ % length / length - 1));
  },
};

export function checkExcitation({ inputs = [] }: System, options: ExcitationOptions): void {
  const given = (["excitation", "hold"] as const).find((key) => options[key] !== undefined);
  if (given && inputs.length === 0) {
    throw new OptionError([given], "this system has no inputs to excite");
  }
}

/** Gives the inputs of one step after another. */
export function excite(
  system: System,
  { excitation = "steps", hold = 10, length }: ExcitationOptions & { length: number },
  random: Random,
): () => number[] {
  const { center, halfWidths } = inputDomainOf(system);
  const signals = center.map(() => SIGNALS[excitation](random, { hold, length }));
  return () => signals.map((next, j) => center[j] + halfWidths[j] * next());
}
