// jsfive finds an HDF5 file's objects and unpacks their chunks. What it lacks is read here: compact
// arrays, whole numbers that do not fill their bytes, and the attributes of an object with many.

import { File, Filters, Group } from "jsfive";
import { viewOf } from "../../../support/typed_arrays.ts";
import { Allowance } from "../limits.ts";
import { unpack } from "../unpack.ts";

/** The members of jsfive's groups and datasets that are used. */
export interface Node {
  readonly keys: string[];
  get(path: string): Node | null;
  readonly shape: number[];
  readonly dtype: string | [kind: string, ...unknown[]];
  readonly value: (number | string)[];
  readonly _links: Readonly<Record<string, number | string>>;
  readonly _dataobjects: {
    readonly fh: ArrayBuffer;
    readonly chunks: number[] | null;
    readonly filter_pipeline: Map<string, number>[] | null;
    find_msg_type(type: number): Map<string, number>[];
    unpack_attribute(at: number): [name: string, value: unknown];
    _decode_link_msg(data: ArrayBuffer, at: number): unknown;
  };
}

const MESSAGE = { datatype: 3, layout: 8, attribute: 12, attributeHeap: 21 };
const LAYOUT = { compact: 0, contiguous: 1 };
const DEFLATE_FILTER = 1;
const LINK = { hasType: 8, soft: 1 };

/** The address of what was never written. */
const NOWHERE = 2 ** 64;

let isPatched = false;

/**
 * jsfive refuses a whole group for one link to another file. As a soft link, it only leads nowhere.
 */
function allowExternalLinks(): void {
  if (isPatched) return;
  isPatched = true;
  // Its class of headers is reached through a file with an empty root.
  const empty = new Uint8Array(64);
  empty.set(Array.from("\x89HDF\r\n\x1a\n", (letter) => letter.charCodeAt(0)));
  empty.set([2, 8, 8], 8);
  empty[36] = 48;
  empty[48] = 1;
  const header = Object.getPrototypeOf(
    (new File(empty.buffer, "") as unknown as Node)._dataobjects,
  );
  const decode = header._decode_link_msg;
  header._decode_link_msg = function (data: ArrayBuffer, at: number): unknown {
    const bytes = new Uint8Array(data);
    if (bytes[at + 1] & LINK.hasType && bytes[at + 2] > LINK.soft) bytes[at + 2] = LINK.soft;
    return decode.call(this, data, at);
  };
}

export function rootOf(file: string, bytes: Uint8Array): Node {
  allowExternalLinks();
  const chunks = new Allowance(file);
  Filters.set(
    DEFLATE_FILTER,
    (packed: ArrayBuffer) => unpack(new Uint8Array(packed), chunks).buffer,
  );
  return new File(new Uint8Array(bytes).buffer, file) as unknown as Node;
}

export function isGroup(node: Node): boolean {
  return node instanceof Group;
}

export function canUnpack({ _dataobjects: header }: Node): boolean {
  return (header.filter_pipeline ?? []).every((filter) => Filters.has(filter.get("filter_id")!));
}

function messagesOf({ _dataobjects: header }: Node, type: number): number[] {
  return header.find_msg_type(type).map((message) => message.get("offset_to_message")!);
}

const bytesOf = (node: Node): Uint8Array => new Uint8Array(node._dataobjects.fh);

/** A little-endian number of so many bytes. */
function numberAt(bytes: Uint8Array, at: number, size: number): number {
  return bytes.subarray(at, at + size).reduceRight((sum, byte) => 256 * sum + byte, 0);
}

/** Beyond eight, attributes lie in a fractal heap, and a B-tree has their places in it. */
function heapAttributes(bytes: Uint8Array, message: number): number[] {
  const at = (place: number, size: number = 8): number => numberAt(bytes, place, size);
  const addresses = message + (bytes[message + 1] & 1 ? 4 : 2);
  const [heap, tree] = [at(addresses), at(addresses + 8)];
  if (heap === NOWHERE) return [];
  const [root, rows] = [at(heap + 132), at(heap + 140, 2)];
  const blocks = rows === 0
    ? [root]
    : Array.from({ length: Math.min(rows, 8) * at(heap + 110, 2) }, (_, k) => at(root + 18 + 8 * k))
      .filter((block) => block !== NOWHERE);
  const recordsOf = (node: number, length: number): number[] =>
    Array.from({ length }, (_, k) => node + 6 + 17 * k);
  const [depth, top, count] = [at(tree + 12, 2), at(tree + 16), at(tree + 24, 2)];
  if (depth > 1) throw new Error("too many attributes");
  const children = Array.from(
    { length: depth * (count + 1) },
    (_, k) => top + 6 + 17 * count + 9 * k,
  );
  return [
    ...recordsOf(top, count),
    ...children.flatMap((one) => recordsOf(at(one), at(one + 8, 1))),
  ]
    .filter((record) => bytes[record] === 0)
    .map((record) => {
      const place = at(record + 1, 5);
      const block = blocks.findLast((one) => at(one + 13, 5) <= place)!;
      return block + place - at(block + 13, 5);
    });
}

export type Attributes = ReadonlyMap<string, readonly unknown[]>;

/** Each as a list. One of a type that is not read is left out. */
export function attributesOf(node: Node): Attributes {
  const places = [
    ...messagesOf(node, MESSAGE.attribute),
    ...messagesOf(node, MESSAGE.attributeHeap).flatMap((at) => heapAttributes(bytesOf(node), at)),
  ];
  return new Map(places.flatMap((at) => {
    try {
      const [name, value] = node._dataobjects.unpack_attribute(at);
      return [[name, [value].flat()] as const];
    } catch {
      return [];
    }
  }));
}

export function textOf(attributes: Attributes, name: string): string {
  return `${attributes.get(name)?.[0] ?? ""}`.replaceAll("\0", "");
}

/** A dataset's bytes where they lie in one piece, or else how it is stored. */
export function storageOf(dataset: Node): Uint8Array | "unwritten" | "chunks" | "newer chunks" {
  const bytes = bytesOf(dataset);
  const [at] = messagesOf(dataset, MESSAGE.layout);
  const [version, layout] = bytes.subarray(at);
  if (version < 3) return "chunks";
  if (layout === LAYOUT.compact) return bytes.subarray(at + 4, at + 4 + numberAt(bytes, at + 2, 2));
  const isWhole = layout === LAYOUT.contiguous;
  if (!isWhole && version > 3) return "newer chunks";
  const start = numberAt(bytes, at + (isWhole ? 2 : 3), 8);
  if (start === NOWHERE) return "unwritten";
  return isWhole ? bytes.subarray(start, start + numberAt(bytes, at + 10, 8)) : "chunks";
}

/** For whole numbers that have only some of their bits, as a converter's do: how to take those. */
export function bitReader(dataset: Node): ((stored: number) => number) | undefined {
  const [at] = messagesOf(dataset, MESSAGE.datatype);
  const view = viewOf(bytesOf(dataset));
  const [offset, bits] = [8, 10].map((place) => view.getUint16(at + place, true));
  const isWhole = (view.getUint8(at) & 0x0f) === 0;
  if (!isWhole || bits === 8 * view.getUint32(at + 4, true)) return;
  const narrow = view.getUint8(at + 1) & 8 ? BigInt.asIntN : BigInt.asUintN;
  return (stored) => Number(narrow(bits, BigInt(stored) >> BigInt(offset)));
}
