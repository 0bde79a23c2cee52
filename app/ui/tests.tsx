/** @jsxImportSource npm:preact@11.3.0 */

// Models on files that they were not fitted to.

import { withAnswer, withChange } from "../answers.ts";
import { commandLine, fileStem } from "../command_line.ts";
import type { FitFlags, Source } from "../protocol.ts";
import { useComputed } from "./hooks.ts";
import { useState, type VNode } from "./libraries.ts";
import { SideBySide } from "./model_choice.tsx";
import { Alert, CommandLine, Findings, Name } from "./parts.tsx";
import { Answers, READING, Settings, type SettingsProps } from "./settings.tsx";
import type { Entry } from "./store.ts";
import { desk } from "./workers.ts";

function Results(
  { entry, sources, ...answering }: SettingsProps & {
    entry: Entry;
    sources: readonly Source[];
    onAnswer(answer: FitFlags): void;
  },
): VNode {
  const { flags } = answering;
  const { value: tests = [], problem, isStale } = useComputed(
    () => desk.call("testModel", entry.text, sources, flags),
    [flags],
  );
  const model = `${fileStem(entry.name)}.json`;
  return (
    <div>
      <Alert problem={problem} />
      {isStale && <p class="note" role="status">Running…</p>}
      {tests.map(({ files, result, problem }, k) => (
        <div key={k} class="tested">
          <h3>
            On <Name text={files.join(", ")} />
          </h3>
          <Alert problem={problem}>
            <Answers offer={problem?.offer} fields={READING} {...answering} />
          </Alert>
          {result && <Findings {...result} />}
          {result && !isStale && (
            <CommandLine
              text={commandLine("score", [model, ...files], { ...flags, warmup: result.warmup })}
            />
          )}
        </div>
      ))}
    </div>
  );
}

export function Tests(
  { entries, sources }: { entries: readonly Entry[]; sources: readonly Source[] },
): VNode {
  const [flags, setFlags] = useState<FitFlags>({});
  const settings = { flags, onChange: (change: FitFlags) => setFlags(withChange(flags, change)) };
  const onAnswer = (answer: FitFlags): void => setFlags(withAnswer(flags, answer));
  return (
    <div>
      <details>
        <summary>How these files are read</summary>
        <p class="note">
          What is left blank is as for the model's own data. Name the columns in the model's order.
        </p>
        <Settings names={READING} {...settings} />
      </details>
      <SideBySide
        entries={entries}
        part={(entry) => (
          <Results entry={entry} sources={sources} {...settings} onAnswer={onAnswer} />
        )}
      />
    </div>
  );
}
