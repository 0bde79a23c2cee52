/** @jsxImportSource npm:preact@11.3.0 */

import { messageOf } from "../../support/input_error.ts";
import { commandLine } from "../command_line.ts";
import { SIMULATED } from "../examples.ts";
import { Problem, Step } from "./controls.tsx";
import { useState, type VNode } from "./libraries.ts";
import type { Entry, State } from "./workbench.ts";
import { desk } from "./workers.ts";

/** A browser may still be asking where to save it. */
const KEPT_MS = 600_000;

function save(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}

function Downloads({ entry: { text, report, study } }: { entry: Entry }): VNode {
  const [error, setError] = useState<string>();
  const [isCopied, setCopied] = useState(false);
  const fail = (cause: unknown): void => setError(messageOf(cause));
  const saveCode = (name: string, format: "c" | "python"): Promise<void> =>
    desk.call("exportCode", text, format).then((code) => save(name, code), fail);
  const files = study?.sources.map(({ file }) => file) ?? [];
  const simulated = files.find((file) => file.type === SIMULATED);
  const command = study && commandLine(files.map(({ name }) => name), study.flags);
  return (
    <div>
      <div class="row">
        <button type="button" class="primary" onClick={() => save("model.json", text)}>
          Download model
        </button>
        <button type="button" onClick={() => save("report.html", report)}>Download report</button>
        <button type="button" onClick={() => saveCode("model.c", "c")}>Download C</button>
        <button type="button" onClick={() => saveCode("model.py", "python")}>
          Download Python
        </button>
        {simulated && (
          <button type="button" onClick={() => save(simulated.name, simulated)}>
            Download the simulation
          </button>
        )}
      </div>
      <Problem text={error} />
      <p class="note">
        The model file opens here and on the command line. The C and Python files run by themselves,
        and say at their top how to call them.
      </p>
      {command && (
        <div>
          <h3>The same model, from a terminal</h3>
          <div class="command">
            <pre><code>{command}</code></pre>
            <button
              type="button"
              onClick={() =>
                navigator.clipboard.writeText(command).then(() => setCopied(true), fail)}
            >
              {isCopied ? "Copied" : "Copy"}
            </button>
          </div>
        </div>
      )}
    </div>
  );
}

export function TakeStep({ entries, shown }: State): VNode {
  return (
    <Step number={5} title="Take it away">
      {shown ? <Downloads key={entries.indexOf(shown)} entry={shown} /> : (
        <p class="note">
          You will get the model, its report, C and Python code, and the command that repeats it.
        </p>
      )}
    </Step>
  );
}
