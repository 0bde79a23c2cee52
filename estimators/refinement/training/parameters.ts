import type { Correction } from "../../../model/refined/state_space.ts";
import { concatenate } from "../../../numerics/linear/matrix.ts";

const PARTS = ["global", "locals", "gates", "linear", "directions"] as const;
type Part = typeof PARTS[number];

/** The numbers of a correction that are trained, as one vector θ. */
export interface Parameters {
  readonly values: Float64Array;
  /** A correction whose trained arrays are views of θ. */
  readonly correction: Correction;
  /** Where each part starts in θ. */
  readonly starts: Readonly<Record<Part, number>>;
}

export function isHidden({ linear }: Correction): boolean {
  return linear.length > 0;
}

export function hasLinearForm({ degree, gates }: Correction): boolean {
  return degree === 1 && gates.length === 0;
}

/** A copy of the correction's parameters. In the delay form, E is fixed. */
export function packParameters(original: Correction): Parameters {
  const parts = isHidden(original) ? PARTS : PARTS.slice(0, 3);
  const values = Float64Array.from(concatenate(parts.map((part) => original[part])));
  const correction = { ...original };
  const starts = {
    global: 0,
    locals: 0,
    gates: 0,
    linear: values.length,
    directions: values.length,
  };
  let at = 0;
  for (const part of parts) {
    starts[part] = at;
    correction[part] = values.subarray(at, at += original[part].length);
  }
  return { values, correction, starts };
}

/** The correction as θ has it now, in arrays of its own. */
export function unpackParameters({ correction }: Parameters): Correction {
  return {
    ...correction,
    ...Object.fromEntries(PARTS.map((part) => [part, correction[part].slice()])),
  };
}
