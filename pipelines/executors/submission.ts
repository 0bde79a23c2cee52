// A study's Slurm job is noted in the cache folder until it ends, so that another run can find it.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { removeIfPresent, writeAtomically } from "../../support/files.ts";
import type { Cache } from "../engine/cache.ts";
import { sha256 } from "../engine/hash.ts";
import type { Plan } from "../engine/plan.ts";

const schema = z.object({
  id: z.string().regex(/^\d+$/),
  cluster: z.string().optional(),
  shards: z.int().min(1),
  logPrefix: z.string(),
});

export type Submission = z.output<typeof schema>;

export class SubmissionNote {
  readonly #path: string;

  constructor(cache: Cache, plan: Plan) {
    const work = sha256(plan.scores.map(({ key }) => key).sort().join());
    this.#path = join(cache.directory, "slurm", `${work}.json`);
  }

  read(): Submission | undefined {
    try {
      return schema.parse(JSON.parse(readFileSync(this.#path, "utf8")));
    } catch {
      return undefined;
    }
  }

  write(submission: Submission): void {
    writeAtomically(this.#path, JSON.stringify(submission));
  }

  remove(): void {
    removeIfPresent(this.#path);
  }
}
