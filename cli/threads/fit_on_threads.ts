import type { Worker } from "node:worker_threads";
import type { Evidence } from "../../estimators/validation/assess.ts";
import type { FitOptions } from "../../estimators/settings.ts";
import { createModel, type Model } from "../../model/model.ts";
import { watched } from "../../stages/fit.ts";
import { InputError, messageOf, RunError } from "../../support/input_error.ts";
import { inlinePool, type Job, type Pool } from "../../support/pool.ts";
import { startWorker } from "../../support/start_worker.ts";
import type { Work } from "../../support/work.ts";
import type { Recording } from "../../trajectories/recording.ts";
import { type Order, orderFor, type Reply, WORKER_URL } from "./worker.ts";

/** A pool whose work only waits. Whoever drives it must await `news` after each step. */
class ThreadPool implements Pool {
  readonly #workers: Worker[] = [];
  readonly #idle: Worker[] = [];
  readonly #busy = new Set<Promise<void>>();

  constructor(readonly size: number) {}

  #send(order: Order, onReply: (reply: Reply) => void): void {
    if (this.#idle.length === 0) this.#workers.push(this.#idle[0] = startWorker(WORKER_URL));
    const worker = this.#idle.pop()!;
    const done: Promise<void> = new Promise<Reply>((resolve) => {
      const fail = (cause: unknown): void =>
        resolve({
          error: new RunError(`a worker stopped: ${messageOf(cause)}`),
          isInputError: false,
        });
      const settle = (reply: Reply): void => {
        worker.off("error", fail).off("exit", fail);
        this.#idle.push(worker);
        resolve(reply);
      };
      worker.once("message", settle).once("error", fail).once("exit", fail).postMessage(order);
    }).then((reply) => {
      this.#busy.delete(done);
      onReply(reply);
    });
    this.#busy.add(done);
  }

  *map<Input, Output>(job: Job<Input, Output>, inputs: readonly Input[]): Work<Output[]> {
    const replies: Reply[] = [];
    let sent = 0;
    while (sent < inputs.length || this.#busy.size > 0) {
      while (sent < inputs.length && this.#busy.size < this.size) {
        const k = sent++;
        this.#send(orderFor(job.name, inputs[k] as never), (reply) => replies[k] = reply);
      }
      yield (sent - this.#busy.size) / inputs.length;
    }
    // In the inputs' order, so that the first failure is the one that a single thread would meet.
    return replies.map((reply) => {
      if ("output" in reply) return reply.output as Output;
      throw reply.isInputError ? new InputError(messageOf(reply.error)) : reply.error;
    });
  }

  news(): Promise<void> | undefined {
    return this.#busy.size > 0 ? Promise.race(this.#busy) : undefined;
  }

  async close(): Promise<void> {
    await Promise.all(this.#workers.map((worker) => worker.terminate()));
  }
}

/**
 * `fit` for `edmd` and `cw`, with its search spread over threads. Any number gives the same model.
 */
export async function fitOnThreads(
  recording: Recording,
  options: FitOptions,
  threads: number,
): Promise<{ model: Model; evidence?: Evidence }> {
  const pool = new ThreadPool(threads);
  try {
    const work = watched(recording, options, threads > 1 ? pool : inlinePool);
    for (let step = work.next();; step = work.next()) {
      if (step.done) {
        return {
          model: createModel(step.value.data, step.value.predictor),
          evidence: step.value.evidence,
        };
      }
      await pool.news();
    }
  } finally {
    await pool.close();
  }
}
