import FFT from "fft.js";

/**
 * |Σ signal(t) e^(−iωt)|² at evenly spaced ω from 0 to π. Zeros fill the signal up to a power of
 * two.
 */
export function powerSpectrum(signal: Float64Array): Float64Array {
  let size = 2;
  while (size < signal.length) size *= 2;
  const padded = new Float64Array(size);
  padded.set(signal);
  const sums = new Float64Array(2 * size);
  new FFT(size).realTransform(sums, padded);
  return Float64Array.from(
    { length: size / 2 + 1 },
    (_, k) => sums[2 * k] ** 2 + sums[2 * k + 1] ** 2,
  );
}
