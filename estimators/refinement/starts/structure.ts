import type { Tap } from "../../../model/refined/state_space.ts";
import type { Series } from "../../held_out/series.ts";

/** What is settled before any training. */
export interface Structure {
  /** The state starts as so many rows of outputs, and a step reads as many of each input. */
  readonly order: number;
  /** For each input, the steps that pass before it acts. */
  readonly deadTimes: readonly number[];
  /** The states whose level has no effect, unless they are angles. */
  readonly integrating: readonly number[];
}

export function tapsOf({ order, deadTimes }: Structure, { feedthrough }: Series): Tap[] {
  return deadTimes.flatMap((deadTime, input) => {
    const newest = feedthrough && deadTime === 0 ? -1 : deadTime;
    return Array.from(
      { length: deadTime + order - newest },
      (_, k) => ({ input, lag: newest + k }),
    );
  });
}

/** The rows that it needs before the one that it starts from. */
export function delaysOf({ order, deadTimes }: Structure): number {
  return order - 1 + Math.max(0, ...deadTimes);
}
