import { messageOf, RunError } from "../../support/input_error.ts";
import type { SharedSteps } from "../../support/shared_steps.ts";
import { type Load, STAGES } from "../wiring/stages.ts";
import type { Cache } from "./cache.ts";
import type { StageName, Task } from "./graph.ts";

/** A stage threw. The tasks that depend on it fail with this same error. */
export class StageError extends Error {
  constructor(readonly stage: StageName, cause: unknown) {
    super(messageOf(cause), { cause });
  }
}

/** Gives artifacts, reading or computing only what those asked for depend on. */
export class Evaluator {
  /** The keys of the tasks that were not in the cache. */
  readonly computed: Set<string> = new Set();
  readonly #artifacts = new Map<string, unknown>();

  constructor(readonly cache: Cache, readonly shared?: SharedSteps) {}

  /** The artifact if it needs no computing. */
  peek(task: Task): unknown {
    const artifact = this.#artifacts.get(task.key) ?? this.cache.read(task);
    if (artifact !== undefined) this.#artifacts.set(task.key, artifact);
    return artifact;
  }

  readonly load: Load = async <Artifact>(task: Task): Promise<Artifact> => {
    let artifact = this.peek(task);
    if (artifact === undefined) {
      try {
        artifact = await STAGES[task.stage].run(task as Task<never>, this.load, this.shared);
        this.cache.write(task, artifact);
      } catch (error) {
        throw error instanceof StageError || error instanceof RunError
          ? error
          : new StageError(task.stage, error);
      }
      this.#artifacts.set(task.key, artifact);
      this.computed.add(task.key);
    }
    return artifact as Artifact;
  };
}
