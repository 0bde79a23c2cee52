const LARGE_BYTES = 2 ** 20;

/**
 * Frees large arrays now, leaving them empty. A fit makes little other garbage, so the collector
 * would let the arrays of several fits pile up before it looked.
 */
export function discard(...arrays: (Float64Array | Int32Array)[]): void {
  for (const { buffer } of arrays) {
    if (buffer.byteLength >= LARGE_BYTES) (buffer as ArrayBuffer).transfer?.(0);
  }
}
