export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The value below which `share` of the values lie, interpolated between neighbours. */
export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = Float64Array.from(values).sort(), position = share * (sorted.length - 1);
  const low = sorted[Math.floor(position)], high = sorted[Math.ceil(position)];
  return low === high || !Number.isFinite(low) ? low : low + (position % 1) * (high - low);
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}
