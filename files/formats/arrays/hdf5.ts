// HDF5: MATLAB's version 7.3, Octave's -hdf5, NetCDF-4, pandas' frames, and h5py's plain datasets.

import { Allowance, damaged, LimitError, unreadable } from "../limits.ts";
import { FRAME_ADVICE, frameValue, octaveValue, withAttributes } from "./hdf5_conventions.ts";
import {
  type Attributes,
  attributesOf,
  bitReader,
  canUnpack,
  isGroup,
  type Node,
  rootOf,
  storageOf,
  textOf,
} from "./hdf5_nodes.ts";
import {
  EMPTY,
  type Fields,
  rangeValue,
  sizeOf,
  type Stored,
  storedNumbers,
  structsValue,
  textsOf,
  textValue,
  type Value,
  variableCounter,
  wordsValue,
} from "./values.ts";

/** MATLAB keeps here what references point to, and the insides of objects. */
const HIDDEN = { references: "#refs#", objects: "#subsystem#" };

const other = (what: string): Value => ({ kind: "other", what });

/** Why a dataset's numbers cannot be had, if that shows before they are read. */
function obstacleOf(dataset: Node): string | undefined {
  const storage = storageOf(dataset);
  if (storage === "unwritten") return "it holds no data";
  if (storage === "newer chunks") {
    return "its chunks are in the layout of HDF5 1.10. Save it without libver='latest', or rewrite the file with h5repack -l CONTI";
  }
  if (canUnpack(dataset)) return;
  return "it is compressed, but not with gzip. Rewrite the file with h5repack -f GZIP=4";
}

class Hdf5Reader {
  readonly #count: (depth: number) => void;
  readonly #allowance: Allowance;
  readonly #references: Node | null;
  readonly #namesByAddress: Map<number | string, string>;

  constructor(readonly file: string, root: Node) {
    this.#count = variableCounter(file);
    this.#allowance = new Allowance(file);
    const { references } = HIDDEN;
    this.#references = root.keys.includes(references) ? root.get(references) : null;
    this.#namesByAddress = new Map(
      Object.entries(this.#references?._links ?? {}).map(([name, address]) => [address, name]),
    );
  }

  #numbers(dataset: Node, dtype: string): Stored {
    const count = sizeOf(dataset.shape);
    const bytes = storageOf(dataset);
    const stored = typeof bytes === "string"
      ? undefined
      : storedNumbers(bytes, dtype.slice(1), dtype[0] !== ">");
    if (stored && stored.count < count) throw damaged(this.file, "an array is cut short");
    if (stored) return stored;
    const values = this.#unpacked(dataset);
    const valueAt = (index: number): number => Number(values[index]);
    const isRounded = (index: number): boolean =>
      Math.abs(valueAt(index)) > Number.MAX_SAFE_INTEGER;
    if (!/[iu]8$/.test(dtype) || !values.some((_, index) => isRounded(index))) {
      return { count, valueAt };
    }
    // jsfive rounds long whole numbers. Read as if they were doubles, they keep their bits.
    Object.defineProperty(dataset._dataobjects, "dtype", { value: `${dtype[0]}f8` });
    const whole = new BigInt64Array(Float64Array.from(this.#unpacked(dataset), Number).buffer);
    return { count, valueAt, cellAt: (index) => isRounded(index) ? whole[index] : valueAt(index) };
  }

  #unpacked(dataset: Node): (number | string)[] {
    this.#allowance.spend(
      8 * Math.max(sizeOf(dataset.shape), sizeOf(dataset._dataobjects.chunks ?? [])),
    );
    return dataset.value;
  }

  #items(dataset: Node, depth: number): Value[] {
    const { valueAt } = this.#numbers(dataset, "<u8");
    return Array.from({ length: sizeOf(dataset.shape) }, (_, k) => {
      const name = this.#namesByAddress.get(valueAt(k));
      return name === undefined ? EMPTY : this.#value(this.#references!, name, depth + 1);
    });
  }

  #dataset(dataset: Node, attributes: Attributes, depth: number): Value {
    const { dtype, shape } = dataset;
    // HDF5 counts along rows, so the same numbers down columns have their sides reversed.
    const dimensions = [...shape.toReversed(), 1, 1].slice(0, Math.max(2, shape.length));
    if (shape.filter((side) => side > 1).length > 2) {
      return other(dimensions.toReversed().join("×"));
    }
    const obstacle = sizeOf(shape) > 0 ? obstacleOf(dataset) : undefined;
    if (obstacle) return other(obstacle);
    if (dtype[0] === "REFERENCE") return { kind: "list", items: this.#items(dataset, depth) };
    if (dtype[0] === "VLEN_STRING" || dtype[0] === "S") {
      const words = this.#unpacked(dataset).map((word) => `${word}`.split("\0")[0]);
      return words.length === 1 ? textValue(words[0]) : wordsValue(words.length, (k) => words[k]);
    }
    if (typeof dtype !== "string") return other("complex or compound");
    const stored = this.#numbers(dataset, dtype);
    if (textOf(attributes, "MATLAB_class") === "char") {
      return { kind: "text", dimensions, ...stored };
    }
    const narrow = bitReader(dataset);
    const numbers = narrow ? { valueAt: (index: number) => narrow(stored.valueAt(index)) } : stored;
    return withAttributes({ dimensions, ...numbers }, attributes);
  }

  fields(group: Node, depth: number): Fields {
    return new Map(
      group.keys.filter((key) => !Object.values(HIDDEN).includes(key))
        .map((key) => [key, this.#value(group, key, depth + 1)]),
    );
  }

  #group(group: Node, attributes: Attributes, depth: number): Value {
    if (attributes.has("MATLAB_sparse")) return other("sparse");
    const frame = textOf(attributes, "pandas_type");
    if (frame.endsWith("table")) return other(FRAME_ADVICE);
    const fields = this.fields(group, depth);
    if (frame === "frame") return frameValue(fields);
    if (attributes.has("OCTAVE_NEW_FORMAT")) {
      if (!textsOf(fields.get("type"))[0]?.endsWith("range")) return octaveValue(fields);
      return rangeValue(
        [0, 1, 2].map(this.#numbers(group.get("value")!, "<f8").valueAt),
        this.#allowance,
      );
    }
    const own = textOf(attributes, "MATLAB_class");
    const className = ["", "struct"].includes(own) ? undefined : own;
    // In an array of structs, each field is a list of references that has no class of its own.
    const lists = [...fields].flatMap(([key, value]) =>
      value.kind === "list" && !attributesOf(group.get(key)!).has("MATLAB_class")
        ? [{ key, items: value.items }]
        : []
    );
    if (lists.length === 0 || lists.length < fields.size) return structsValue([fields], className);
    return structsValue(
      lists[0].items.map((_, k) =>
        new Map(lists.map(({ key, items }) => [key, items[k] ?? EMPTY]))
      ),
      className,
    );
  }

  #node(node: Node | null, depth: number): Value {
    if (!node) return other("a link to something that is not in this file");
    const attributes = attributesOf(node);
    const isSet = (name: string): boolean => Boolean(attributes.get(name)?.[0]);
    if (isSet("MATLAB_empty") || isSet("OCTAVE_EMPTY_MATRIX")) return EMPTY;
    if (isGroup(node)) return this.#group(node, attributes, depth);
    if (!isSet("MATLAB_object_decode")) return this.#dataset(node, attributes, depth);
    return { kind: "object", className: textOf(attributes, "MATLAB_class") };
  }

  /**
   * What cannot be read is left out, and spoils nothing else. A limit that is passed ends it all.
   */
  #value(group: Node, key: string, depth: number): Value {
    this.#count(depth);
    try {
      return this.#node(group.get(key), depth);
    } catch (error) {
      if (error instanceof LimitError) throw error;
      return other("damaged, or of a type that is not read");
    }
  }
}

/** `bytes` start at the signature, from which addresses count. */
export function readHdf5(file: string, bytes: Uint8Array): Fields {
  // jsfive logs each attribute that it cannot read, which would end up among a command's output.
  const { log, warn } = console;
  console.log = console.warn = (): void => {};
  try {
    const root = rootOf(file, bytes);
    const fields = new Hdf5Reader(file, root).fields(root, 0);
    // The columns of a sole frame need no prefix.
    const [[key, sole] = []] = fields;
    const isFrame = fields.size === 1 && sole?.kind === "struct" &&
      attributesOf(root.get(key!)!).has("pandas_type");
    return isFrame ? sole.fields : fields;
  } catch (error) {
    throw unreadable(file, "HDF5", error);
  } finally {
    Object.assign(console, { log, warn });
  }
}
