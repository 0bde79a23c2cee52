import { canonical } from "../../support/canonical.ts";
import { sha256 } from "./hash.ts";

export const STAGE_NAMES = ["sample", "fit", "rollout", "score", "aggregate"] as const;
export type StageName = typeof STAGE_NAMES[number];

/** One artifact and how to compute it, as plain data. */
export interface Task<Parameters = unknown> {
  readonly stage: StageName;
  readonly key: string;
  readonly parameters: Parameters;
  readonly inputs: readonly Task[];
}

/** Where a component's file lies does not change what it computes. */
function withoutLocations(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(withoutLocations);
  if ("location" in value && "code" in value) return { ...value, location: undefined };
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, withoutLocations(item)]),
  );
}

/** A task's key covers its stage, its parameters, its inputs' keys and the code that runs it. */
export function createTask<Parameters>(
  task: Omit<Task<Parameters>, "key">,
  code: string,
): Task<Parameters> {
  const inputs = task.inputs.map(({ key }) => key);
  return {
    ...task,
    key: sha256(canonical([task.stage, withoutLocations(task.parameters), inputs, code])),
  };
}

/** The given tasks and all that they depend on, each once. `descend` can stop at a task. */
export function reachable(
  roots: readonly Task[],
  descend: (task: Task) => boolean = () => true,
): Task[] {
  const seen = new Set<string>();
  const found: Task[] = [];
  const visit = (task: Task): void => {
    if (seen.has(task.key)) return;
    seen.add(task.key);
    if (!descend(task)) return;
    task.inputs.forEach(visit);
    found.push(task);
  };
  roots.forEach(visit);
  return found;
}
