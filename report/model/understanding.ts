// What `fit` says about the files that it has read.

import { countOf } from "../../support/describe.ts";
import { describeAngles } from "../../trajectories/angles.ts";
import type { CsvRecording } from "../../files/assemble.ts";
import type { CsvOptions } from "../../files/options.ts";
import { filesOf, type FileSource } from "../../files/sources.ts";
import { oversampling } from "../../trajectories/oversampling.ts";
import { rowCount } from "../../trajectories/recording.ts";

function stepText({ dt }: CsvRecording, { time, stated }: FileSource, given: CsvOptions): string {
  if (given.dt && !given.resample) return `${dt}, as given`;
  const step = time?.calendar ? `${dt} s` : `${dt}`;
  if (given.resample) return `${step}, resampled`;
  const counts = time?.calendar?.counts;
  if (time) return `${step}, from "${time.name}"${counts ? `, which is in ${counts.name}` : ""}`;
  if (stated) return `${dt}, from the file's "${stated.key}"`;
  return given.next && dt !== 1
    ? `${dt}, from the two times of a row`
    : `${dt}, since there is no time column; set it with --dt`;
}

function accountText({ file, unit, account }: FileSource): string {
  const kinds = Object.entries(account).filter(([, count]) => count > 0);
  const total = kinds.reduce((sum, [, count]) => sum + count, 0);
  return `${file}: ${countOf(total, unit)} (${
    kinds.map(([kind, count]) => `${count} ${kind}`).join(", ")
  })`;
}

function oversamplingNotes(recording: CsvRecording): string[] {
  const factor = oversampling(recording);
  return factor === undefined ? [] : [
    `the signals hardly change from row to row. --resample ${
      Number((factor * recording.dt).toPrecision(6))
    } would fit sooner, and often better`,
  ];
}

/** Lines of a label and its text. */
export function understanding(
  recording: CsvRecording,
  given: CsvOptions,
): (readonly [string, string])[] {
  const { states, inputs, episodes, columns: { episode }, notes } = recording;
  const files = filesOf(recording);
  const units = new Map(
    describeAngles(recording).map((
      { index, period },
    ) => [index, period === 360 ? "degrees" : "radians"]),
  );
  const rows = given.next
    ? countOf(episodes.length, "separate transition")
    : `${rowCount(recording)} in ${countOf(episodes.length, "episode")}${
      episode ? `, by "${episode}"` : ""
    }`;
  return [
    ...files.map((file) => ["read", accountText(file)] as const),
    [
      "states",
      states.map((name, j) => units.has(j) ? `${name} (an angle in ${units.get(j)})` : name).join(
        ", ",
      ),
    ],
    ["inputs", inputs.join(", ") || "none"],
    ["step", stepText(recording, files[0], given)],
    ["rows", rows],
    ...[...notes, ...oversamplingNotes(recording)].map((note) => ["note", note] as const),
  ];
}
