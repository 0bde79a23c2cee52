// Runs values of a program that are single numbers. Each becomes one instruction on registers,
// unless it is constant or repeats another.

import { atan2, cos, exp, log, pow, sin } from "../../numerics/elementary.ts";
import { inOrder, needsOf, type Value } from "../program.ts";

/** In the order of the cases of `execute`. */
const OPERATIONS = [
  "add",
  "multiply",
  "subtract",
  "divide",
  "less",
  "select",
  "power",
  "logistic",
  "exp",
  "log",
  "sin",
  "cos",
  "atan",
];

/** An operation, the register that it writes, and three that it may read. */
const WIDTH = 5;

export interface Tape {
  readonly code: Int32Array;
  /** The registers before a run: room for the variables, and then the constants. */
  readonly initial: Float64Array;
  /** The register of each result. */
  readonly results: Int32Array;
}

export function execute(code: Int32Array, registers: Float64Array): void {
  for (let at = 0; at < code.length; at += WIDTH) {
    const a = registers[code[at + 2]];
    const b = registers[code[at + 3]];
    let value = 0;
    // deno-fmt-ignore
    switch (code[at]) {
      case 0: value = a + b; break;
      case 1: value = a * b; break;
      case 2: value = a - b; break;
      case 3: value = a / b; break;
      case 4: value = a < b ? 1 : 0; break;
      case 5: value = a === 1 ? b : registers[code[at + 4]]; break;
      case 6: value = b === 0.5 ? Math.sqrt(a) : b === -0.5 ? 1 / Math.sqrt(a) : pow(a, b); break;
      case 7: value = 1 / (1 + exp(-a)); break;
      case 8: value = exp(a); break;
      case 9: value = log(a); break;
      case 10: value = sin(a); break;
      case 11: value = cos(a); break;
      case 12: value = atan2(a, 1); break;
    }
    registers[code[at + 1]] = value;
  }
}

class Compiler {
  readonly code: number[] = [];
  /** The value of each register that is constant. */
  readonly constants: (number | undefined)[];
  readonly #known = new Map<string, number>();

  constructor(variables: number) {
    this.constants = Array(variables).fill(undefined);
  }

  constant(value: number): number {
    if (!this.#known.has(`${value}`)) this.#known.set(`${value}`, this.constants.push(value) - 1);
    return this.#known.get(`${value}`)!;
  }

  /** The register that holds the result already, if one does. Derivatives are full of 0 and 1. */
  #shortcut(op: string, [a, b, c]: readonly number[]): number | undefined {
    const [first, second] = [this.constants[a], this.constants[b]];
    switch (op) {
      case "same":
        return a;
      case "add":
        return first === 0 ? b : second === 0 ? a : undefined;
      case "subtract":
        return second === 0 ? a : undefined;
      case "multiply":
        return first === 0 || second === 1 ? a : second === 0 || first === 1 ? b : undefined;
      case "divide":
      case "power":
        return second === 1 || (first === 0 && op === "divide") ? a : undefined;
      case "select":
        return b === c ? b : undefined;
    }
  }

  registerOf(op: string, args: readonly number[]): number {
    const key = `${op} ${args}`;
    const known = this.#shortcut(op, args) ?? this.#known.get(key);
    if (known !== undefined) return known;
    const operation = OPERATIONS.indexOf(op);
    if (operation < 0) throw new Error(`"${op}" is not an operation on single numbers`);
    if (args.every((arg) => this.constants[arg] !== undefined)) {
      const registers = Float64Array.from([0, 1, 2], (k) => this.constants[args[k]] ?? 0);
      execute(Int32Array.of(operation, 0, 0, 1, 2), registers);
      return this.constant(registers[0]);
    }
    const register = this.constants.push(undefined) - 1;
    this.code.push(operation, register, args[0], args[1] ?? 0, args[2] ?? 0);
    this.#known.set(key, register);
    return register;
  }
}

/** Without the instructions that no result needs. */
function pruned(code: readonly number[], results: Int32Array): Int32Array {
  const needed = new Set(results);
  const kept: number[][] = [];
  for (let at = code.length - WIDTH; at >= 0; at -= WIDTH) {
    if (!needed.has(code[at + 1])) continue;
    kept.push(code.slice(at, at + WIDTH));
    for (let k = 2; k < WIDTH; k++) needed.add(code[at + k]);
  }
  return Int32Array.from(kept.reverse().flat());
}

/** The `variables` are its first registers. */
export function tapeOf(values: readonly Value[], variables: readonly Value[]): Tape {
  const compiler = new Compiler(variables.length);
  const registers = new Map(variables.map((variable, k) => [variable, k]));
  for (const value of inOrder(values, (one) => registers.has(one) ? [] : needsOf(one))) {
    if (registers.has(value)) continue;
    registers.set(
      value,
      value.op === "number"
        ? compiler.constant(value.value)
        : compiler.registerOf(value.op, value.args.map((arg) => registers.get(arg)!)),
    );
  }
  const results = Int32Array.from(values, (value) => registers.get(value)!);
  return {
    code: pruned(compiler.code, results),
    initial: Float64Array.from(compiler.constants, (value) => value ?? 0),
    results,
  };
}

export function instructionCount({ code }: Tape): number {
  return code.length / WIDTH;
}
