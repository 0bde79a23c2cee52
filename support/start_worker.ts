import { Worker } from "node:worker_threads";

/**
 * Runs a module in a thread, where `workerData.worker` is its URL. These workers tell when they
 * exit, as web workers do not, but only start from a file or a text.
 */
export function startWorker(url: string, data: object = {}): Worker {
  const entry = new URL(
    `data:text/javascript,${encodeURIComponent(`import ${JSON.stringify(url)};`)}`,
  );
  return new Worker(entry, { workerData: { ...data, worker: url } });
}
