// All that the page remembers. `data.ts` and `models.ts` change it.

import type { Problem } from "../problem.ts";
import type { ModelView, Preview, Source, Study } from "../protocol.ts";

export interface Data extends Study {
  readonly preview: Preview;
}

export interface Entry extends ModelView {
  readonly id: number;
  readonly name: string;
  /** What it was fitted to, unless it came from a model file. */
  readonly study?: Study;
}

export interface State {
  /** What the next fit uses. */
  readonly data?: Data;
  /**
   * New files. They take the place of `data`, or join it, only when they can and the user says so.
   */
  readonly offered?: Data;
  readonly isReading?: boolean;
  /** Set while a fit runs. */
  readonly fitting?: { readonly percent: number; readonly isEnding?: boolean };
  /** How the last fit ended. It goes when the data or a setting changes. */
  readonly outcome?: { readonly text?: string; readonly problem?: Problem };
  readonly entries: readonly Entry[];
  /** The ids of the model in use, and of one that it is compared with. */
  readonly shown?: number;
  readonly compared?: number;
  /** The files that models are tested on. */
  readonly tested: readonly Source[];
}

export const store = {
  state: { entries: [], tested: [] } as State,
  onChange(): void {},
  update(change: Partial<State>): void {
    store.state = { ...store.state, ...change };
    store.onChange();
  },
};

export function entryOf({ entries }: State, id?: number): Entry | undefined {
  return entries.find((entry) => entry.id === id);
}

/** Without what is understood of it, which a worker does not need. */
export function studyOf({ sources, flags, equations, from }: Study): Study {
  return { sources, flags, equations, from };
}

export function namesOf({ sources }: Pick<Study, "sources">): string {
  return sources.map(({ file }) => file.name).join(", ");
}
