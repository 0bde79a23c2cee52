/** Thrown when data, options or a file cannot be used. The message names the cause. */
export class InputError extends Error {
  /** Always `"InputError"`. */
  override name: string = "InputError";
}

/** The message of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
