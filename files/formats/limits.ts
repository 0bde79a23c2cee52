import { InputError } from "../../support/input_error.ts";

/** A JavaScript string holds little more. */
export const MAX_FILE_BYTES: number = 400 * 2 ** 20;

export function damaged(file: string, reason: string): InputError {
  return new InputError(`${file}: the file is damaged: ${reason}`);
}

/** What the parts of one file may still unpack to. */
export class Allowance {
  #left = MAX_FILE_BYTES;

  constructor(readonly file: string) {}

  /** Call it before the memory is taken. */
  spend(bytes: number): void {
    if (!(bytes >= 0)) throw damaged(this.file, "a part of it has no valid size");
    if ((this.#left -= bytes) >= 0) return;
    throw new InputError(
      `${this.file}: it unpacks to more than the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB`,
    );
  }
}

/** What a library throws at a file, which may be a plain text, as an error that names the file. */
export function unreadable(file: string, format: string, thrown: unknown): InputError {
  if (thrown instanceof InputError) return thrown;
  const reason = `${(thrown as Error)?.message ?? thrown}`.slice(0, 200);
  return new InputError(
    `${file}: it is damaged, or a kind of ${format} that is not read: ${reason}`,
  );
}
