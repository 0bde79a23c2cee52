// What changes the data of the next fit.

import { MAX_FILE_BYTES } from "../../files/formats/limits.ts";
import { withAnswer, withChange, withoutColumns, withoutRows } from "../answers.ts";
import { EXAMPLES, SIMULATED } from "../examples.ts";
import { problemOf } from "../problem.ts";
import type { FitFlags, Role, Source, Study } from "../protocol.ts";
import type { Span } from "./plot.ts";
import { type Data, store, studyOf } from "./store.ts";
import { desk } from "./workers.ts";

export const ALL_ROWS: Span = [0, Infinity];

let sourceCount = 0;
let queue: Promise<void> = Promise.resolve();

/** A copy, since a browser cannot read a file again once it has been saved anew. */
export async function sourceOf(file: File): Promise<Source> {
  const copy = async (): Promise<File> => new File([await file.arrayBuffer()], file.name, file);
  // The reader says what is wrong with one that cannot be copied.
  return {
    id: sourceCount++,
    file: file.size > MAX_FILE_BYTES ? file : await copy().catch(() => file),
  };
}

/** Changes are made in the order in which they were asked for. */
export function inTurn(task: () => unknown): Promise<void> {
  store.update({ isReading: true });
  const turn: Promise<void> = queue.then(task).catch((error) => {
    const preview = { tables: [], columns: [], sheets: [], facts: [], problem: problemOf(error) };
    store.update({ offered: { sources: [], flags: {}, preview } });
  }).then(() => store.update({ isReading: queue !== turn }));
  return queue = turn;
}

async function previewed(study: Study): Promise<Data> {
  return { ...study, preview: await desk.call("preview", studyOf(study)) };
}

function use(data: Data): void {
  store.update({ data, offered: undefined, outcome: undefined });
}

/** The user's own files are never replaced without a word. */
async function offer(study: Study): Promise<void> {
  const offered = await previewed(study);
  const { problem, columns } = offered.preview;
  const { data } = store.state;
  const isFree = data
    ? !problem && data.sources.every(({ file }) => file.type === SIMULATED)
    : !problem || columns.some(({ values }) => values[0].length > 0);
  if (isFree) use(offered);
  else store.update({ offered });
}

export async function offerFiles(files: readonly File[]): Promise<void> {
  await offer({ sources: await Promise.all(files.map(sourceOf)), flags: {} });
}

export function openExample(place: number): Promise<void> {
  const { file, system: { inputs, angles } } = EXAMPLES[place];
  return inTurn(async () => {
    const text = await desk.call("exampleText", place);
    const source = await sourceOf(new File([text], file, { type: SIMULATED }));
    await offer({ sources: [source], flags: { inputs, angles } });
  });
}

export function changeOffer(change: (flags: FitFlags) => FitFlags): Promise<void> {
  const offered = store.state.offered!;
  return inTurn(() => offer({ ...offered, flags: change(offered.flags) }));
}

/** The new files get the earlier settings. Those that name columns go if the files lack them. */
export function replaceWithOffer(): Promise<void> {
  return inTurn(async () => {
    const { data, offered } = store.state;
    if (!offered) return;
    const { sources, flags: own } = offered;
    const { sheet: _sheet, dt: _dt, resample: _resample, ...general } = data?.flags ?? {};
    const same = await previewed({ ...data, sources, flags: { ...withoutRows(general), ...own } });
    const flags = { ...withoutColumns(general), ...own };
    const names = ({ preview }: Data): string =>
      `${preview.columns.map(({ name }) => name).sort()}`;
    const suits = data && (!same.preview.problem || names(data) === names(offered));
    use(suits ? same : await previewed({ sources, flags }));
  });
}

/** The rows that are used of each table. */
export function rangesOf({ flags, preview }: Data): Span[] {
  return preview.tables.map((_, k) => flags.fileRows?.[k] ?? flags.rows ?? ALL_ROWS);
}

/** The fewest flags that keep these rows of each table. */
function withRanges(flags: FitFlags, ranges: readonly Span[] = []): FitFlags {
  const [first] = ranges;
  if (ranges.some((range) => `${range}` !== `${first}`)) {
    return withChange(flags, { fileRows: ranges });
  }
  return first && `${first}` !== `${ALL_ROWS}`
    ? withChange(flags, { rows: first })
    : withoutRows(flags);
}

export function changeStudy(
  change: (data: Data) => Partial<Study> | Promise<Partial<Study>>,
): Promise<void> {
  return inTurn(async () => {
    const data = store.state.data!;
    const changed = await previewed({ ...data, ...await change(data) });
    // The same table's columns stay in sight while a setting keeps it from being read.
    const isKept = changed.preview.columns.length === 0 && changed.sources === data.sources &&
      changed.flags.sheet === data.flags.sheet;
    const { columns, tables } = (isKept ? data : changed).preview;
    store.update({
      data: { ...changed, preview: { ...changed.preview, columns, tables } },
      outcome: undefined,
    });
  });
}

/** The rows that are used of each file. None, if the files are joined into one table. */
function fileRangesOf(data: Data): Span[] | undefined {
  return data.preview.tables.length === data.sources.length ? rangesOf(data) : undefined;
}

export function addOffer(): Promise<void> {
  const { sources, flags } = store.state.offered!;
  store.update({ offered: undefined });
  return changeStudy((data) => ({
    sources: [...data.sources, ...sources],
    flags: withRanges(
      { ...flags, ...data.flags },
      fileRangesOf(data)?.concat(sources.map(() => ALL_ROWS)),
    ),
  }));
}

export function removeFile(place: number): Promise<void> {
  return changeStudy((data) => ({
    sources: data.sources.toSpliced(place, 1),
    flags: withRanges(data.flags, fileRangesOf(data)?.toSpliced(place, 1)),
  }));
}

export function setFlags(change: FitFlags): Promise<void> {
  return changeStudy(({ flags }) => ({ flags: withChange(flags, change) }));
}

export function answer(given: FitFlags): Promise<void> {
  return changeStudy(({ flags }) => ({ flags: withAnswer(flags, given) }));
}

export function setRole(place: number, role: Role): Promise<void> {
  return changeStudy(async (data) => ({
    flags: await desk.call("withRole", studyOf(data), place, role),
  }));
}

export function setRows(table: number, change: (rows: Span) => Span): Promise<void> {
  return changeStudy((data) => {
    const ranges = rangesOf(data);
    return { flags: withRanges(data.flags, ranges.with(table, change(ranges[table]))) };
  });
}
