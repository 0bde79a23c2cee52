// deno-lint-ignore-file no-import-prefix -- Kept out of deno.json, which every user downloads.

// Compiles the AssemblyScript kernels into a TypeScript module, which loads from a disk, a registry
// or a web page alike. With --check, fails if the committed module is not what the source gives.

import { Buffer } from "node:buffer";
import asc from "npm:assemblyscript@0.28.20/asc";
import { writeGenerated } from "./generated.ts";

const kernels = new URL("../numerics/kernels/", import.meta.url);

async function compile(fused: boolean): Promise<string> {
  let binary = "";
  const flags = [
    ["--outFile", "kernels.wasm"],
    ["--runtime", "stub"],
    ["--optimizeLevel", "3"],
    ["--enable", fused ? "simd,relaxed-simd" : "simd"],
    ["--use", `FUSED=${Number(fused)}`],
    ["--initialMemory", "1"],
  ];
  const { error, stderr } = await asc.main(["mod.ts", "--noAssert", ...flags.flat()], {
    // The compiler appends ".ts" to every import, which Deno's tools need spelled out already.
    readFile: (name: string) =>
      Deno.readTextFile(new URL(`assembly/${name.replace(".ts.ts", ".ts")}`, kernels))
        .catch(() => null),
    writeFile: (_name: string, contents: Uint8Array | string) => {
      binary = Buffer.from(contents).toString("base64");
    },
    listFiles: () => [],
  });
  if (error) throw new Error(`The kernels do not compile:\n${stderr}`);
  return binary;
}

const source = `// Generated from assembly/ by \`deno task build:kernels\`. Do not edit.

/** The kernels with fused multiply-add (relaxed SIMD), in base 64. */
export const FUSED: string =
  "${await compile(true)}";

/** The same for engines that have only standard SIMD. */
export const STANDARD: string =
  "${await compile(false)}";
`;

writeGenerated(new URL("binary.ts", kernels), source);
