/** @jsxImportSource npm:preact@11.3.0 */

import { EXAMPLES } from "../examples.ts";
import type { Problem } from "../problem.ts";
import { Columns } from "./columns.tsx";
import { answer, openExample, removeFile, setFlags } from "./data.ts";
import type { VNode } from "./libraries.ts";
import { openFiles } from "./models.ts";
import { Offer } from "./offer.tsx";
import { Alert, Button, DropZone, Message, Name, Step } from "./parts.tsx";
import { Answers, READING, type SettingKey, Settings } from "./settings.tsx";
import { type Data, namesOf, type State } from "./store.ts";

/** The sheet and the columns' roles have their own fields, so a message need not ask for them. */
const ASKED: readonly SettingKey[] = ["dt", "resample", "dateOrder", "pivot"];

/** One about a setting or the equations stands at its own field. */
export function isOfFiles(problem?: Problem): boolean {
  return problem !== undefined && !problem.key;
}

function FilesInUse({ data }: { data: Data }): VNode {
  const { sources } = data;
  return (
    <div class="row">
      <h3>
        In use: <Name text={namesOf(data)} />
      </h3>
      {sources.length > 1 &&
        sources.map(({ id, file }, place) => (
          <Button key={id} onClick={() => removeFile(place)}>
            Remove <Name text={file.name} />
          </Button>
        ))}
    </div>
  );
}

function Understood({ data }: { data: Data }): VNode {
  const { sources, flags, preview: { columns, sheets, facts, problem } } = data;
  const settings = { flags, sheets, problem, onChange: setFlags };
  const answering = { ...settings, fields: ASKED, onAnswer: answer };
  return (
    <div>
      <FilesInUse data={data} />
      <Settings names={["sheet"]} {...settings} />
      {columns.length > 0 && (
        <Columns key={`${sources.map(({ id }) => id)} ${flags.sheet}`} data={data} />
      )}
      {isOfFiles(problem) && (
        <div class="sticky">
          <Alert problem={problem}>
            <Answers offer={problem?.offer} {...answering} />
          </Alert>
        </div>
      )}
      <dl class="facts">
        {facts.map(([label, text, offer]) => (
          <div key={label + text}>
            <dt>{label}</dt>
            <dd>
              <Message text={text} />
              <Answers offer={offer} {...answering} />
            </dd>
          </div>
        ))}
      </dl>
      <details>
        <summary>How the files are read</summary>
        <Settings names={READING.filter((name) => name !== "sheet")} {...settings} />
      </details>
    </div>
  );
}

export function DataStep({ data, offered, isReading }: State): VNode {
  return (
    <Step number={1} title="Your measurements">
      <DropZone label="Choose files" onFiles={openFiles}>
        or drop them here: CSV, Excel, MATLAB, HDF5, Parquet, or a saved model.
      </DropZone>
      <div class="row examples">
        <span class="note">Or try a simulation:</span>
        {EXAMPLES.map(({ title }, place) => (
          <Button key={title} onClick={() => openExample(place)}>{title}</Button>
        ))}
        <span class="note" role="status">{isReading && "Reading…"}</span>
      </div>
      {offered && <Offer offered={offered} data={data} />}
      {data && <Understood data={data} />}
    </Step>
  );
}
