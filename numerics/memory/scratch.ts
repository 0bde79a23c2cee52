// A fit makes a few large arrays and little other garbage, so the collector would let the arrays of
// several fits pile up before it looked. A scope frees them as it ends.

import type { Work } from "../../support/work.ts";

const LARGE_BYTES = 2 ** 20;

type Scope = Set<ArrayBuffer>;

let current: Scope | undefined;

function register<Values extends Float64Array | Int32Array>(values: Values): Values {
  if (values.byteLength >= LARGE_BYTES) current?.add(values.buffer as ArrayBuffer);
  return values;
}

/** Zeros that last until the innermost scope ends, unless its result holds them. */
export function floats(length: number): Float64Array {
  return register(new Float64Array(length));
}

/** Likewise. */
export function integers(length: number): Int32Array {
  return register(new Int32Array(length));
}

function within<Result>(scope: Scope, action: () => Result): Result {
  const outer = current;
  current = scope;
  try {
    return action();
  } finally {
    current = outer;
  }
}

/** Hands the arrays in `result` to the enclosing scope, and frees the rest. */
function close<Result>(scope: Scope, result: Result): Result {
  const reached = new Set<unknown>(scope.size > 0 ? [result] : []);
  for (const value of reached) {
    if (ArrayBuffer.isView(value)) {
      if (scope.delete(value.buffer as ArrayBuffer)) current?.add(value.buffer as ArrayBuffer);
    } else if (typeof value === "object" && value !== null) {
      for (const member of Object.values(value)) reached.add(member);
    }
  }
  // Engines without `transfer` leave them to the collector.
  for (const buffer of scope) buffer.transfer?.(0);
  return result;
}

/** Makes each call a scope. Arrays that only a closure holds do not outlive it. */
export function scoped<Args extends unknown[], Result>(
  compute: (...args: Args) => Result,
): (...args: Args) => Result {
  return (...args) => {
    const scope: Scope = new Set();
    return close(scope, within(scope, () => compute(...args)));
  };
}

/** The same for work that pauses, while other fits may run. */
export function scopedWork<Args extends unknown[], Result>(
  begin: (...args: Args) => Work<Result>,
): (...args: Args) => Work<Result> {
  return function* (...args) {
    const scope: Scope = new Set();
    const work = begin(...args);
    for (;;) {
      const step = within(scope, () => work.next());
      if (step.done) return close(scope, step.value);
      yield step.value;
    }
  };
}
