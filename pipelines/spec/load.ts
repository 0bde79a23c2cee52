import { basename, dirname, extname, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { decodeText } from "../../support/decode_text.ts";
import { readInput } from "../../support/files.ts";
import { InputError } from "../../support/input_error.ts";
import { suggest } from "../../support/suggest.ts";
import { blaming, OptionError, validate } from "../../support/validate.ts";
import { BUILT_IN_PIPELINES, builtInUrl, packagedText } from "./built_in.ts";
import { type Layer, located, parseLayer } from "./layer.ts";
import { parentsSchema } from "./schema.ts";

const MAX_SPEC_BYTES = 8 * 2 ** 20;

/** A path as a URL. `base` is the file that names it, or a folder with its closing slash. */
export function relativeUrl(path: string, base: URL): URL {
  if (base.protocol !== "file:") return new URL(path, base);
  const folder = base.pathname.endsWith("/") ? fileURLToPath(base) : dirname(fileURLToPath(base));
  return pathToFileURL(resolve(folder, path.replaceAll("\\", "/")));
}

export function displayPath(url: URL): string {
  return url.protocol === "file:" ? fileURLToPath(url) : url.href;
}

/** A file's name without its folder and extension. */
export function stem(path: string): string {
  return basename(path, extname(path));
}

export function pipelineUrl(name: string, base: URL): URL {
  if (BUILT_IN_PIPELINES.includes(name)) return builtInUrl(name);
  if (/[./\\]/.test(name)) return relativeUrl(name, base);
  throw new InputError(
    `"${name}" is neither a YAML file nor a pipeline; ${suggest(name, BUILT_IN_PIPELINES)}`,
  );
}

function readLayer(url: URL): Layer {
  const name = displayPath(url);
  const text = packagedText(url) ?? decodeText(readInput(name, MAX_SPEC_BYTES), name);
  return parseLayer(text, { name, url });
}

/**
 * The layers of a pipeline, from the first that it extends to its own. There is one such stack for
 * each pipeline that it includes.
 */
export async function loadStacks(url: URL, visiting: readonly string[] = []): Promise<Layer[][]> {
  const layer = readLayer(url);
  const trail = [...visiting, url.href];
  return await located([layer], async () => {
    const parents = validate(parentsSchema, layer.tree);
    if (parents.extends && parents.include) {
      throw new OptionError(["include"], "expected either extends or include, found both");
    }
    const key = parents.include ? "include" : "extends";
    const loaded: Layer[][][] = [];
    for (const [i, name] of [parents[key] ?? []].flat().entries()) {
      const path = Array.isArray(parents[key]) ? [key, i] : [key];
      loaded.push(
        await blaming(path, () => {
          const parent = pipelineUrl(name, url);
          if (trail.includes(parent.href)) throw new InputError(`${name} leads back to this file`);
          return loadStacks(parent, trail);
        }),
      );
    }
    const stacks = key === "include"
      ? loaded.flat()
      : loaded.reduce((below, above) => below.flatMap((a) => above.map((b) => [...a, ...b])), [[]]);
    return stacks.map((stack) => [...stack, layer]);
  });
}
