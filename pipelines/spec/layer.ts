import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from "yaml";
import { describe } from "../../support/describe.ts";
import { InputError, messageOf } from "../../support/input_error.ts";
import { OptionError, type Path } from "../../support/validate.ts";

export type Tree = Readonly<Record<string, unknown>>;

/** One source of a spec's keys: a file, a part of one, or a `--set` flag. */
export interface Layer {
  readonly tree: Tree;
  /** What relative paths in it start from. */
  readonly base: URL;
  /** How many steps of the path it has, and where the last of them stands. */
  find(path: Path): { depth: number; place: string };
}

export function isTree(value: unknown): value is Tree {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function depthIn(tree: unknown, path: Path): number {
  const missing = path.findIndex((key) => {
    if (typeof tree !== "object" || tree === null || !Object.hasOwn(tree, key)) return true;
    tree = (tree as Tree)[key];
  });
  return missing < 0 ? path.length : missing;
}

/** `keys` are examples of those that the file should have. */
export function parseLayer(text: string, source: { name: string; url: URL; keys?: string }): Layer {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, {
    lineCounter,
    merge: true,
    prettyErrors: false,
    logLevel: "error",
  });
  const placeOf = (offset: number): string => `${source.name}:${lineCounter.linePos(offset).line}`;
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) {
    const line = text.split("\n")[lineCounter.linePos(fault.pos[0]).line - 1]?.trim();
    const problem = fault.code === "MULTIPLE_DOCS"
      ? `A file holds one ${source.keys ? "document" : "pipeline"}`
      : fault.message;
    throw new InputError(
      `${placeOf(fault.pos[0])}: not valid YAML at ${describe(line)}. ${problem}`,
    );
  }
  let tree: unknown;
  try {
    tree = document.toJS();
    JSON.stringify(tree); // An alias inside its own anchor would make every later walk endless.
  } catch (error) {
    throw new InputError(`${source.name}: not valid YAML. ${messageOf(error).split("\n")[0]}`);
  }
  if (!isTree(tree)) {
    throw new InputError(
      `${source.name}:1: expected keys such as ${source.keys ?? "system, sample and fit"}, found ${
        describe(tree)
      }`,
    );
  }

  /** The node under a key, and the node that marks its place. */
  function child(node: unknown, key: string | number): [unknown, unknown] | undefined {
    if (isAlias(node)) node = node.resolve(document);
    if (isSeq(node)) return [node.items[Number(key)], node.items[Number(key)]];
    if (!isMap(node)) return;
    const named = (name: string) =>
      node.items.find((pair) => isScalar(pair.key) && pair.key.source === name);
    const pair = named(String(key));
    const merged = named("<<")?.value;
    if (pair) return [pair.value, pair.key];
    return (isSeq(merged) ? merged.items : [merged]).map((map) => child(map, key)).find(Boolean);
  }

  return {
    tree,
    base: source.url,
    find(path: Path) {
      let node: unknown = document.contents;
      let offset = document.contents?.range[0] ?? 0;
      for (const key of path) {
        const [value, marker] = child(node, key) ?? [];
        if (!isNode(marker)) break;
        [node, offset] = [value, marker.range?.[0] ?? offset];
      }
      return { depth: depthIn(tree, path), place: placeOf(offset) };
    },
  };
}

/** The layer of one `--set key=value`, the key a dotted path and the value YAML. */
export function assignmentLayer(assignment: string, base: URL): Layer {
  const [, key, text] = assignment.match(/^([^=]+)=(.*)$/s) ?? [];
  const place = `--set ${assignment}`;
  if (!key) throw new InputError(`${place}: expected key=value, such as sample.n=500`);
  const document = parseDocument(text, { prettyErrors: false });
  if (document.errors[0]) {
    throw new InputError(`${place}: not valid YAML. ${document.errors[0].message}`);
  }
  const tree = key.trim().split(".").reduceRight(
    (value, name) => ({ [name]: value }),
    document.toJS(),
  );
  return { tree, base, find: (path) => ({ depth: depthIn(tree, path), place }) };
}

/** The part of a layer under `prefix`, if it has one. */
export function sublayer(layer: Layer, prefix: Path): Layer[] {
  const tree = prefix.reduce<unknown>(
    (value, key) => isTree(value) ? value[key] : undefined,
    layer.tree,
  );
  if (!isTree(tree)) return [];
  const find: Layer["find"] = (path) => {
    const { depth, place } = layer.find([...prefix, ...path]);
    return { depth: depth - prefix.length, place };
  };
  return [{ tree, base: layer.base, find }];
}

/**
 * Whether a tree has something other than a map on the way to a key, which hides earlier layers.
 */
function replaces(tree: unknown, [key, ...rest]: Path): boolean {
  if (!isTree(tree)) return true;
  return key !== undefined && Object.hasOwn(tree, key) && replaces(tree[key], rest);
}

/** The layer that decides a key: the last of those that come closest to having it. */
export function layerAt(layers: readonly Layer[], path: Path): Layer {
  const first = layers.findLastIndex(({ tree }) => replaces(tree, path));
  return layers.slice(Math.max(0, first)).reduce((best, layer) =>
    layer.find(path).depth >= best.find(path).depth ? layer : best
  );
}

/** Runs `action`, and gives any option error that it throws its file and line. */
export async function located<T>(
  layers: readonly Layer[],
  action: () => T | Promise<T>,
): Promise<T> {
  try {
    return await action();
  } catch (error) {
    if (!(error instanceof OptionError)) throw error;
    throw new InputError(`${layerAt(layers, error.path).find(error.path).place}: ${error.message}`);
  }
}
