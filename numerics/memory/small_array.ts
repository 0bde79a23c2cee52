const CHUNK = 4096;

let chunk = new ArrayBuffer(0);
let used = 0;

/**
 * Zeros for a short life. EM makes thousands of small arrays, and giving each a buffer of its own
 * costs more than the arithmetic on it. Take a `slice` of one that is to be kept or serialised.
 */
export function smallArray(length: number): Float64Array {
  if (length > CHUNK / 4) return new Float64Array(length);
  if (8 * (used + length) > chunk.byteLength) [chunk, used] = [new ArrayBuffer(8 * CHUNK), 0];
  used += length;
  return new Float64Array(chunk, 8 * (used - length), length);
}
