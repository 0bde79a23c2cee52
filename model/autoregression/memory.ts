// The past of a signal in a few numbers: Laguerre filters (Wahlberg, 1991). With the pole 0 they
// are the last rows. A larger pole stretches them over a longer window and averages its noise, so a
// model's size does not grow with the sampling rate. They are orthonormal, so the distance between
// two memories is that between the pasts, as far as they hold them.

export interface Memory {
  /** How many filters each signal has. */
  readonly order: number;
  readonly pole: number;
}

/** The memory that reaches back about `span` rows. */
export function memoryOver(span: number, order: number): Memory {
  return { order, pole: order > 0 && span > order ? (span - order) / (span + order) : 0 };
}

export function spanOf({ order, pole }: Memory): number {
  return Math.round(order * (1 + pole) / (1 - pole));
}

/** What each filter holds after the signal has long been 1. */
export function steadyGain({ pole }: Memory): number {
  return Math.sqrt((1 + pole) / (1 - pole));
}

/** Takes a value into the filters of one signal, which are `stride` apart from `at` on. */
export function takeIn(
  { order, pole }: Memory,
  value: number,
  filters: Float64Array,
  at: number,
  stride: number,
): void {
  let passed = Math.sqrt(1 - pole * pole) * value;
  for (const end = at + order * stride; at < end; at += stride) {
    const before = filters[at];
    filters[at] = pole * before + passed;
    passed = before - pole * filters[at];
  }
}
