/** @jsxImportSource npm:preact@11.3.0 */

// Each column's plot and role, and the rows that are used.

import { type ColumnView, type Role, ROLES } from "../protocol.ts";
import { Chart } from "./chart.tsx";
import { Checkbox, Name, NumberField, Select } from "./controls.tsx";
import { useState, type VNode } from "./libraries.ts";
import type { Span } from "./plot.ts";
import { type Data, workbench } from "./workbench.ts";

function setAngle({ key }: ColumnView, isAngle: boolean): void {
  workbench.changeFlags(({ flags, preview: { columns } }) => {
    const angles = columns.filter((own) => own.key === key ? isAngle : own.isAngle).map((own) =>
      own.key
    );
    return { ...flags, angles: angles.length > 0 ? angles : undefined };
  });
}

function setRows(change: (rows: Span) => Span): void {
  workbench.changeFlags(({ flags }) => {
    const [from, to] = change(flags.rows ?? [0, Infinity]);
    return { ...flags, rows: from === 0 && to === Infinity ? undefined : [from, to] };
  });
}

function RowPicker(
  { rows, zoom, onZoom }: { rows?: Span; zoom?: Span; onZoom(span?: Span): void },
): VNode {
  const [from, to] = rows ?? [0, Infinity];
  const isZoomKept = zoom?.[0] === from && zoom[1] === to - 1;
  return (
    <div class="row">
      <NumberField
        label="First row"
        hint="0"
        value={rows?.[0]}
        onChange={(row) => setRows(([, end]) => [row ?? 0, end])}
      />
      <NumberField
        label="Last row"
        hint="the end"
        value={to - 1}
        onChange={(row) => setRows(([start]) => [start, (row ?? Infinity) + 1])}
      />
      {zoom && !isZoomKept && (
        <button
          type="button"
          onClick={() => setRows(() => [zoom[0], zoom[1] + 1])}
        >
          Use only rows {zoom[0]} to {zoom[1]}
        </button>
      )}
      {rows && (
        <button type="button" onClick={() => setRows(() => [0, Infinity])}>Use all rows</button>
      )}
      {zoom && <button type="button" onClick={() => onZoom()}>Zoom out</button>}
      {!zoom && from < to - 1 && to < Infinity && (
        <button
          type="button"
          onClick={() => onZoom([from, to - 1])}
        >
          Zoom to these rows
        </button>
      )}
    </div>
  );
}

export function Columns({ data: { sources, flags, preview } }: { data: Data }): VNode {
  const [zoom, setZoom] = useState<Span>();
  const [file, setFile] = useState(0);
  return (
    <div>
      <p class="note">
        A <b>state</b> is a measurement that the model should predict. An <b>input</b>{" "}
        is what drives the plant, such as a valve or the weather. An <b>episode</b>{" "}
        column tells separate runs apart. Drag across a plot to zoom in on some rows, which you can
        then use alone.
      </p>
      {sources.length > 1 && (
        <div class="row">
          <Select
            label="File to draw"
            value={`${file}`}
            options={sources.map((source, k) => [`${k}`, source.file.name])}
            onChange={(own) => setFile(Number(own))}
          />
        </div>
      )}
      <div class="columns">
        {preview.columns.map((column, place) => (
          <div class={`column ${column.role}`} key={`${place} ${column.name}`}>
            <div>
              <Select
                label={`Role of ${column.name}`}
                value={column.role}
                options={ROLES}
                isSettled={!workbench.state.isReading}
                onChange={(role) =>
                  workbench.setRole(place, role as Role)}
              />
              {column.role === "state" && (
                <Checkbox
                  label="It is an angle"
                  value={column.isAngle}
                  onChange={(is) => setAngle(column, is)}
                />
              )}
            </div>
            {column.values[file].length > 0
              ? (
                <Chart
                  label={`${column.name} against the row`}
                  values={column.values[file]}
                  height={column.role === "state" || column.role === "input" ? 130 : 90}
                  isInput={column.role === "input"}
                  kept={flags.rows}
                  zoom={zoom}
                  onZoom={setZoom}
                />
              )
              : (
                <p class="note">
                  {column.text === undefined ? "No numbers" : "Text, such as "}
                  <Name text={column.text?.slice(0, 80) ?? ""} />
                </p>
              )}
          </div>
        ))}
      </div>
      <RowPicker rows={flags.rows} zoom={zoom} onZoom={setZoom} />
    </div>
  );
}
