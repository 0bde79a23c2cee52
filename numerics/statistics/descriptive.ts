import { exp, log, norm } from "../elementary.ts";

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The value below which `share` of the values lie, interpolated between neighbours. */
export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = new Float64Array(values).sort();
  const position = share * (sorted.length - 1);
  const low = sorted[Math.floor(position)];
  const high = sorted[Math.ceil(position)];
  return low === high || !Number.isFinite(low) ? low : low + (position % 1) * (high - low);
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

export function geometricMean(values: readonly number[]): number {
  return exp(mean(values.map(log)));
}

/** The standard error of the mean. */
export function standardError(values: readonly number[]): number {
  const n = values.length;
  const center = mean(values);
  return norm(values.map((value) => value - center)) / Math.sqrt(n * (n - 1));
}

export function rootMeanSquare(values: readonly number[]): number {
  return norm(values) / Math.sqrt(values.length);
}

/**
 * The weighted mean of the finite values, without a `share` of their weight at either end. It sorts
 * `order` by the values, which is quick if they were in about that order the last time.
 */
export function trimmedMean(
  values: ArrayLike<number>,
  weights: ArrayLike<number>,
  share: number,
  order: Int32Array = new Int32Array(values.length).map((_, k) => k),
): number {
  let total = 0;
  for (let i = 0; i < order.length; i++) {
    const k = order[i];
    if (Number.isFinite(values[k])) total += weights[k];
    let place = i;
    for (
      ;
      place > 0 && !(values[order[place - 1]] <= values[k]) && !Number.isNaN(values[k]);
      place--
    ) {
      order[place] = order[place - 1];
    }
    order[place] = k;
  }
  let below = 0;
  let sum = 0;
  for (let i = 0; i < order.length; i++) {
    const k = order[i];
    if (!Number.isFinite(values[k])) continue;
    const kept = Math.min(below + weights[k], (1 - share) * total) - Math.max(below, share * total);
    sum += Math.max(0, kept) * values[k];
    below += weights[k];
  }
  return sum / ((1 - 2 * share) * total);
}
