// The arrays of a level 5 MAT file, as MathWorks' "MAT-File Format" describes them.

import { InputError } from "../../../support/input_error.ts";
import { damaged, Unpacker } from "./unpack.ts";

/** An array of real numbers. A struct's field is called as in "data.u". */
export interface MatArray {
  readonly name: string;
  readonly dimensions: readonly number[];
  /** Counted down each column in turn. */
  valueAt(index: number): number;
}

export interface MatContent {
  readonly arrays: MatArray[];
  /** The variables of other kinds. */
  readonly others: { readonly name: string; readonly kind: string }[];
}

type Getter = (view: DataView, at: number, isLittle: boolean) => number;

const NUMBER_TYPES: Record<number, readonly [size: number, get: Getter] | undefined> = {
  1: [1, (view, at) => view.getInt8(at)],
  2: [1, (view, at) => view.getUint8(at)],
  3: [2, (view, at, isLittle) => view.getInt16(at, isLittle)],
  4: [2, (view, at, isLittle) => view.getUint16(at, isLittle)],
  5: [4, (view, at, isLittle) => view.getInt32(at, isLittle)],
  6: [4, (view, at, isLittle) => view.getUint32(at, isLittle)],
  7: [4, (view, at, isLittle) => view.getFloat32(at, isLittle)],
  9: [8, (view, at, isLittle) => view.getFloat64(at, isLittle)],
  12: [8, (view, at, isLittle) => Number(view.getBigInt64(at, isLittle))],
  13: [8, (view, at, isLittle) => Number(view.getBigUint64(at, isLittle))],
};

const TYPE = { matrix: 14, compressed: 15 };
const CLASS = { cell: 1, struct: 2, opaque: 17, firstNumeric: 6, lastNumeric: 15 };
const OTHER_CLASSES: Record<number, string | undefined> = { 4: "text", 5: "sparse" };
const OBJECT = "an object, such as a table or iddata. Save its numbers as plain arrays";
const COMPLEX = 0x800;
const HEADER_BYTES = 128;
const MOST = { depth: 16, variables: 20_000, dimensions: 32 };

interface Element {
  readonly type: number;
  readonly bytes: Uint8Array;
}

const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const textOf = (bytes: Uint8Array): string =>
  new TextDecoder().decode(bytes.subarray(0, 200)).split("\0")[0];

class MatReader {
  readonly content: MatContent = { arrays: [], others: [] };
  #seen = 0;

  constructor(readonly file: string, readonly isLittle: boolean) {}

  *elements(bytes: Uint8Array): Generator<Element, void> {
    const view = viewOf(bytes);
    for (let at = 0; at + 8 <= bytes.length;) {
      const tag = view.getUint32(at, this.isLittle);
      // Up to four bytes share the tag's eight, with their count in its upper half.
      const isSmall = tag >>> 16 > 0;
      const start = at + (isSmall ? 4 : 8);
      const size = isSmall ? tag >>> 16 : view.getUint32(at + 4, this.isLittle);
      if (start + size > (isSmall ? at + 8 : bytes.length)) {
        throw damaged(this.file, "it is cut short");
      }
      const type = tag & 0xffff;
      yield { type, bytes: bytes.subarray(start, start + size) };
      at = isSmall ? at + 8 : start + (type === TYPE.compressed ? size : 8 * Math.ceil(size / 8));
    }
  }

  #numbers({ type, bytes }: Element): { count: number; valueAt(index: number): number } {
    const [size, get] = NUMBER_TYPES[type] ?? [];
    if (!size || !get) throw damaged(this.file, `expected numbers, found data of type ${type}`);
    const view = viewOf(bytes);
    return {
      count: Math.floor(bytes.length / size),
      valueAt: (index) => get(view, index * size, this.isLittle),
    };
  }

  #list(element: Element): number[] {
    const { count, valueAt } = this.#numbers(element);
    return Array.from({ length: Math.min(count, MOST.dimensions) }, (_, k) => valueAt(k));
  }

  /** Adds a variable, or what is in it. Within a struct or a cell array, it is `given` its name. */
  add({ type, bytes }: Element, given?: string, depth: number = 0): void {
    const { file, content } = this;
    if (type !== TYPE.matrix) throw damaged(file, `expected an array, found data of type ${type}`);
    if (depth > MOST.depth || ++this.#seen > MOST.variables) {
      throw new InputError(
        `${file}: the limit is ${MOST.variables} arrays, nested ${MOST.depth} deep. Save each signal as one vector`,
      );
    }
    if (bytes.length === 0) return;
    const parts = this.elements(bytes);
    const next = (): Element => {
      const { value } = parts.next();
      if (!value) throw damaged(file, "an array is cut short");
      return value;
    };
    const [flags] = this.#list(next());
    const kind = flags & 0xff;
    const dimensions = kind === CLASS.opaque ? [] : this.#list(next());
    const own = textOf(next().bytes);
    const name = given ?? own;
    const count = dimensions.reduce((product, length) => product * length, 1);
    // MATLAB keeps the insides of objects in an array without a name.
    if (name === "" || count === 0) return;

    if (kind === CLASS.struct || kind === CLASS.cell) {
      const fields = kind === CLASS.struct ? this.#fieldNames(next(), next()) : [""];
      for (let k = 0; k < count && fields.length > 0; k++) {
        for (const field of fields) {
          this.add(next(), `${name}${count > 1 ? `_${k + 1}` : ""}${field}`, depth + 1);
        }
      }
    } else if (kind < CLASS.firstNumeric || kind > CLASS.lastNumeric) {
      content.others.push({ name, kind: OTHER_CLASSES[kind] ?? OBJECT });
    } else if (flags & COMPLEX) content.others.push({ name, kind: "complex" });
    else {
      const { count: found, valueAt } = this.#numbers(next());
      if (found !== count || dimensions.some((length) => length < 0 || !Number.isInteger(length))) {
        throw damaged(file, `"${name}" should have ${count} numbers, and has ${found}`);
      }
      content.arrays.push({ name, dimensions, valueAt });
    }
  }

  #fieldNames(size: Element, { bytes }: Element): string[] {
    const [length] = this.#list(size);
    const count = length >= 1 ? Math.min(Math.floor(bytes.length / length), MOST.variables) : 0;
    return Array.from(
      { length: count },
      (_, k) => `.${textOf(bytes.subarray(k * length, (k + 1) * length))}`,
    );
  }
}

export async function readMat(file: string, bytes: Uint8Array): Promise<MatContent> {
  const reader = new MatReader(file, bytes[HEADER_BYTES - 2] === "I".charCodeAt(0));
  const unpacker = new Unpacker(file);
  for (const element of reader.elements(bytes.subarray(HEADER_BYTES))) {
    const variables = element.type === TYPE.compressed
      ? reader.elements(await unpacker.unpack("deflate", [element.bytes]))
      : [element];
    for (const variable of variables) reader.add(variable);
  }
  return reader.content;
}
