import { parentPort, workerData } from "node:worker_threads";
import { fill, type Order } from "../../stages/threads/orders.ts";

/** Importing this, not naming the file, puts the worker in the module graph that gets packaged. */
export const WORKER_URL: string = import.meta.url;

if (workerData?.worker === WORKER_URL) {
  parentPort!.on("message", (order: Order) => parentPort!.postMessage(fill(order)));
}
