/** As in deno.json, which a packed tarball does not carry. A test holds them equal. */
export const PACKAGE = { name: "@koopman/cw-edmd", version: "0.1.0" } as const;
