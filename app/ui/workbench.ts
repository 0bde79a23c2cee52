// All that the page remembers, and what changes it.

import { MAX_FILE_BYTES } from "../../files/formats/limits.ts";
import { messageOf } from "../../support/input_error.ts";
import { withAnswer } from "../answers.ts";
import { EXAMPLES, SIMULATED } from "../examples.ts";
import type { FitFlags, ModelView, Preview, Role, Source, Study } from "../protocol.ts";
import { desk, fitInWorkers } from "./workers.ts";

export interface Data extends Study {
  readonly preview: Preview;
}

export interface Entry extends ModelView {
  readonly label: string;
  /** What it was fitted to, unless it came from a model file. */
  readonly study?: Study;
}

export interface State {
  readonly data?: Data;
  /** Files that could not be used. They take the place of `data` only once they can. */
  readonly refused?: Data;
  readonly isReading?: boolean;
  /** In percent, while a fit runs. */
  readonly progress?: number;
  /** How the last fit ended. */
  readonly outcome?: { readonly text: string; readonly isError?: boolean };
  readonly entries: readonly Entry[];
  readonly shown?: Entry;
  readonly compared?: Entry;
}

let sourceCount = 0;

/** A copy, since a browser cannot read a file again once it has been saved anew. */
export async function sourceOf(file: File): Promise<Source> {
  const copy = async (): Promise<File> => new File([await file.arrayBuffer()], file.name, file);
  // The reader says what is wrong with one that cannot be copied.
  return {
    id: sourceCount++,
    file: file.size > MAX_FILE_BYTES ? file : await copy().catch(() => file),
  };
}

async function isModelFile(file: File): Promise<boolean> {
  const start = await file.slice(0, 100).text().catch(() => "");
  return /\.json$/i.test(file.name) || /^\s*\{\s*"format"/.test(start);
}

function failed(sources: readonly Source[], error: unknown): Data {
  return {
    sources,
    flags: {},
    preview: { columns: [], sheets: [], facts: [], error: messageOf(error) },
  };
}

async function withPreview({ sources, flags }: Study): Promise<Data> {
  return { sources, flags, preview: await desk.call("preview", { sources, flags }) };
}

export class Workbench {
  state: State = { entries: [] };
  onChange = (): void => {};
  #queue: Promise<void> = Promise.resolve();
  #cancelling?: AbortController;

  update(change: Partial<State>): void {
    this.state = { ...this.state, ...change };
    this.onChange();
  }

  /** Changes of the data are made in the order in which they were asked for. */
  #inTurn(task: () => Promise<void>): Promise<void> {
    this.update({ isReading: true });
    const turn: Promise<void> = this.#queue.then(task)
      .catch((error) => this.update({ refused: failed([], error) }))
      .then(() => this.update({ isReading: this.#queue !== turn }));
    return this.#queue = turn;
  }

  async #offer(study: Study): Promise<void> {
    const data = await withPreview(study);
    const { error, columns } = data.preview;
    const isUsable = !error ||
      (!this.state.data && columns.some(({ values }) => values[0].length > 0));
    this.update(isUsable ? { data, refused: undefined } : { refused: data });
  }

  #add(entry: Entry): void {
    this.update({ entries: [...this.state.entries, entry], shown: entry });
  }

  /** Model files are opened, and all others are read together. */
  open(files: readonly File[]): Promise<void> {
    return this.#inTurn(async () => {
      const sources: Source[] = [];
      for (const file of files) {
        if (!await isModelFile(file)) sources.push(await sourceOf(file));
        else {
          this.#add({ ...await desk.call("openModel", file), label: file.name });
          this.update({ refused: undefined });
        }
      }
      if (sources.length > 0) await this.#offer({ sources, flags: {} });
    });
  }

  openExample(place: number): Promise<void> {
    const { file, system: { inputs, angles } } = EXAMPLES[place];
    return this.#inTurn(async () => {
      const source = await sourceOf(
        new File([await desk.call("exampleText", place)], file, { type: SIMULATED }),
      );
      await this.#offer({ sources: [source], flags: { inputs, angles } });
    });
  }

  answerRefusal(answer: FitFlags): Promise<void> {
    const { sources, flags } = this.state.refused!;
    return this.#inTurn(() => this.#offer({ sources, flags: withAnswer(flags, answer) }));
  }

  changeFlags(change: (data: Data) => FitFlags | Promise<FitFlags>): Promise<void> {
    return this.#inTurn(async () => {
      const data = this.state.data!;
      const changed = await withPreview({ ...data, flags: await change(data) });
      // The columns stay in sight while a setting keeps the file from being read.
      const { columns } = (changed.preview.columns.length > 0 ? changed : data).preview;
      this.update({ data: { ...changed, preview: { ...changed.preview, columns } } });
    });
  }

  setFlags(flags: FitFlags): Promise<void> {
    return this.changeFlags((data) => ({ ...data.flags, ...flags }));
  }

  setRole(place: number, role: Role): Promise<void> {
    return this.changeFlags(({ sources, flags }) =>
      desk.call("withRole", { sources, flags }, place, role)
    );
  }

  /** Takes up a model's files and flags again, with a warning's remedy, and fits. */
  applyRemedy({ sources, flags }: Study, remedy: FitFlags): Promise<void> {
    this.#inTurn(async () => {
      this.update({ data: await withPreview({ sources, flags: withAnswer(flags, remedy) }) });
    });
    return this.fit();
  }

  async fit(): Promise<void> {
    const { signal } = this.#cancelling = new AbortController();
    this.update({ progress: 0, outcome: undefined });
    await this.#queue;
    const { sources, flags } = this.state.data!;
    const started = performance.now();
    try {
      const view = signal.aborted
        ? undefined
        : await fitInWorkers({ sources, flags }, signal, (progress) => this.update({ progress }));
      const label = `Model ${this.state.entries.length + 1}`;
      if (view) this.#add({ ...view, label, study: { sources, flags } });
      const seconds = ((performance.now() - started) / 1000).toFixed(1);
      this.update({ outcome: { text: view ? `${label} took ${seconds} s.` : "Cancelled." } });
    } catch (error) {
      this.update({ outcome: { text: messageOf(error), isError: true } });
    }
    this.update({ progress: undefined });
  }

  cancel(): void {
    this.#cancelling?.abort();
  }
}

export const workbench: Workbench = new Workbench();
