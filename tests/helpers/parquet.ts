// deno-lint-ignore-file no-import-prefix -- Kept out of deno.json, which every user downloads.

import { parquetWriteBuffer } from "npm:hyparquet-writer@0.17.0";

export function parquetFile(columns) {
  const columnData = Object.entries(columns).map(([name, data]) => ({ name, data }));
  return new Uint8Array(parquetWriteBuffer({ columnData, rowGroupSize: 16 }));
}
