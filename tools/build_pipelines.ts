// Copies the built-in pipelines into a module, since a registry installs modules and nothing else.
// With --check, fails if the committed module is not what the YAML gives.

import { writeGenerated } from "./generated.ts";

const folder = new URL("../pipelines/", import.meta.url);

const entries = [...Deno.readDirSync(folder)].map(({ name }) => name)
  .filter((name) => name.endsWith(".yaml")).sort()
  .map((name) => `  "${name}": ${JSON.stringify(Deno.readTextFileSync(new URL(name, folder)))},\n`);

writeGenerated(
  new URL("spec/built_in_texts.ts", folder),
  `// Generated from pipelines/*.yaml by \`deno task build:pipelines\`. Do not edit.

// deno-fmt-ignore
export const BUILT_IN_TEXTS: Readonly<Record<string, string>> = {
${entries.join("")}};
`,
);
