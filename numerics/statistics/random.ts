import { cos, log } from "../elementary.ts";

/** A source of random numbers. */
export interface Random {
  /** Uniform on [0, 1). */
  uniform(): number;
  /** Standard normal. */
  normal(): number;
  /** An index, drawn in proportion to `weights`. */
  choose(weights: ArrayLike<number>): number;
}

/**
 * The stream that belongs to a seed and a purpose. Streams share no state, so what one gives does
 * not depend on which others were drawn from, or where. The generator is sfc32.
 */
export function randomStream(seed: number, purpose: string): Random {
  let a = 0x9e3779b9;
  let b = 0x243f6a88;
  let c = 0xb7e15162;
  let counter = 1;
  const next = (): number => {
    const result = (a + b + counter++) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + result) | 0;
    return result >>> 0;
  };
  for (const character of `${seed}/${purpose}/${"-".repeat(8)}`) {
    a ^= character.codePointAt(0)!;
    for (let round = 0; round < 4; round++) next();
  }

  const uniform = (): number => ((next() >>> 5) * 2 ** 26 + (next() >>> 6)) / 2 ** 53;
  return {
    uniform,
    normal: () => Math.sqrt(-2 * log(1 - uniform())) * cos(2 * Math.PI * uniform()),
    choose(weights: ArrayLike<number>): number {
      let total = 0;
      for (let i = 0; i < weights.length; i++) total += weights[i];
      let remaining = uniform() * total;
      let chosen = 0;
      for (let i = 0; i < weights.length && remaining >= 0; i++) {
        if (weights[i] > 0) chosen = i;
        remaining -= weights[i];
      }
      return chosen;
    },
  };
}
