// deno-lint-ignore-file no-import-prefix -- Kept out of deno.json, which every user downloads.

// Files as other programs and libraries write them.

import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import * as arrow from "npm:@uwdata/flechette@2.8.1";
import * as parquet from "npm:parquet-wasm@0.8.0/node";
import { finished, Folder, ROOT, succeeded } from "../helpers/cli.ts";
import { lines, readAny, statesOf } from "../helpers/files.ts";

const VALUES = Array.from({ length: 40 }, (_, i) => [i * i % 17, i * 7 % 11 - 5]);

const WRITER = `
import datetime, h5py, numpy as np, openpyxl, sys, xlsxwriter
sys.path.append(sys.argv[1])
from write_mat73 import Structs, save73
from scipy.io import savemat
y = np.array(${JSON.stringify(VALUES)})
t = np.arange(40) / 4
extras = {"note": "rig 4", "z": np.array([1j, 2]), "cube": np.zeros((2, 3, 4)), "none": np.zeros((0, 0))}
for packed in (False, True):
    for name, variables in {
        "vectors": {"x": y[:, 0].astype("uint8"), "v": y[:, 1].astype("float32"), "fs": 4, **extras},
        "matrix": {"t": t, "y": y.astype("int64")},
        "wide": {"y": y.T.astype("int16"), "Ts": 0.25},
        "struct": {"data": {"time": t, "out": {"x": y[:, 0] * 1.0, "v": y[:, 1] * 1.0}, **extras}},
    }.items():
        savemat(f"{name}-{packed}.mat", variables, do_compression=packed, oned_as="column" if packed else "row")
savemat("level4.mat", {"t": t, "x": y[:, 0].astype("int16"), "v": y[:, 1] * 1.0, "note": "rig"}, format="4")
save73("vectors-7.3.mat", {"a": y[:, 0], "b": y[:, 1], "Ts": 0.25, "note": "rig", "fit": {"k": 3}})
save73("signals-7.3.mat", {"out": {"time": t, "signals": Structs({"values": y[:, j], "label": n} for j, n in enumerate("xv"))}})
for name, options in {"plain": {}, "packed": {"compression": "gzip", "shuffle": True, "chunks": (16, 1)}}.items():
    with h5py.File(f"{name}.h5", "w") as file:
        file["rig/time"] = t
        file["rig"].attrs["made"] = np.array((1, 2.0), "i4,f8")
        file["remark"] = "fine"
        file.create_dataset("rig/y", data=y.astype(">f4"), **options)

start = datetime.datetime(2024, 2, 28, 23, 59, 55)
rows = [[start + datetime.timedelta(seconds=s), *map(int, row)] for s, row in zip(t, y)]
for name, epoch in (("1900", openpyxl.utils.datetime.WINDOWS_EPOCH), ("1904", openpyxl.utils.datetime.MAC_EPOCH)):
    book = openpyxl.Workbook()
    book.epoch = epoch
    book.active.append(["A cover sheet"])
    sheet = book.create_sheet("R&D")
    for row in [["Run <7>"], [], ["Time", "x", "v"], ["", "mm", "mm/s"], *rows]:
        sheet.append(row)
    book.save(f"openpyxl-{name}.xlsx")
for name, options in (("shared", {}), ("inline", {"constant_memory": True})):
    with xlsxwriter.Workbook(f"xlsxwriter-{name}.xlsx", options) as book:
        sheet = book.add_worksheet()
        sheet.write_row(2, 1, ["day", "clock", "x", "v"])
        day, clock = (book.add_format({"num_format": code}) for code in ("dd.mm.yyyy", "h:mm:ss.00"))
        for i, (when, x, v) in enumerate(rows, 3):
            sheet.write_datetime(i, 1, when.date(), day)
            sheet.write_datetime(i, 2, when.time(), clock)
            sheet.write_formula(i, 3, f"={x}", None, x)
            sheet.write_number(i, 4, v)
`;

async function assertAllRead(folder, count, episodes = [VALUES], dt = 0.25) {
  const names = folder.list(".").filter((name) => /\.(mat|xlsx|h5|gz|csv)$/.test(name));
  assert.equal(names.length, count);
  for (const name of names) {
    const recording = await readAny(Deno.readFileSync(folder.at(name)));
    assert.deepEqual([name, recording.dt, statesOf(recording)], [name, dt, episodes]);
  }
}

async function run(folder, program, ...args) {
  succeeded(await finished(folder.start(program, args)));
}

Deno.test("files from SciPy, h5py, openpyxl and XlsxWriter are read exactly", async () => {
  using folder = new Folder();
  await run(folder, "/usr/bin/python3", "-B", "-c", WRITER, `${ROOT}tests/helpers`);
  await assertAllRead(folder, 17);
});

/** Runs the statements, and saves each set of variables in each of the formats. */
async function saveInOctave(folder, statements, sets, formats) {
  const saves = sets.flatMap((variables, k) =>
    formats.map((format) => `save ${format} ${k}${format}.mat ${variables}`)
  );
  const script = [`y = [${VALUES.join(";")}]; t = (0:39)' / 4; Ts = 0.25;`, statements, ...saves];
  await run(folder, "octave", "--no-gui", "--norc", "--eval", script.join("\n"));
}

Deno.test("files from Octave are read exactly, in each of its formats", async () => {
  using folder = new Folder();
  await saveInOctave(
    folder,
    `a = int16(y(:, 1)); b = single(y(:, 2)'); time = 0:0.25:9.75; note = "rig 4"; z = [1i 2];
    data.t = t; data.out.y = y; data.names = {"x", "v"}; data.none = []; flag = true;`,
    ["t y", "a b Ts note z flag", "time y", "data"],
    ["-text", "-zip", "-v6", "-v7", "-hdf5"],
  );
  await saveInOctave(folder, "", ["t y"], ["-v4"]);
  await assertAllRead(folder, 21);
});

Deno.test("Octave's experiments and iddata are episodes", async () => {
  using folder = new Folder();
  await saveInOctave(
    folder,
    `runs = struct("t", {t, t(1:25)}, "y", {y, y(1:25, :)}); outputs = {y, y(1:25, :)};`,
    ["runs", "outputs Ts"],
    ["-text", "-v7"],
  );
  await saveInOctave(folder, "pkg load control; z = iddata({y, y(1:25, :)}, {t, t(1:25)}, Ts);", [
    "z",
  ], ["-v6", "-zip"]);
  await assertAllRead(folder, 6, [VALUES, VALUES.slice(0, 25)]);
});

Deno.test("a workbook from LibreOffice is read exactly, and so is the CSV that it saves", async () => {
  const stamp = (i) => new Date(1.7e12 + 9e5 * i).toISOString().slice(0, -5);
  using folder = new Folder({
    "plain/log.csv": lines([["when", "x", "v"], ...VALUES.map((row, i) => [stamp(i), ...row])]),
  });
  const convert = (...args) =>
    run(
      folder,
      "soffice",
      "--headless",
      `-env:UserInstallation=${pathToFileURL(folder.at("profile"))}`,
      ...args,
    );
  await convert(
    "--infilter=CSV:44,34,76,1,,1033,false,true",
    "--convert-to",
    "xlsx",
    "plain/log.csv",
  );
  await convert("--convert-to", "csv", "log.xlsx");
  await assertAllRead(folder, 2, [VALUES], 900);
});

Deno.test("Parquet from Apache Arrow's Rust writer is read under each compression", async () => {
  const table = arrow.tableFromArrays({
    when: VALUES.map((_, i) => 1.7e12 + 250 * i),
    x: VALUES.map(([x]) => x),
    v: VALUES.map(([, v]) => v),
    tags: VALUES.map(() => [1, 2]),
  }, {
    types: {
      when: arrow.timestamp(arrow.TimeUnit.NANOSECOND),
      x: arrow.float32(),
      v: arrow.int8(),
    },
  });
  for (const codec of ["UNCOMPRESSED", "SNAPPY", "GZIP", "ZSTD", "BROTLI", "LZ4_RAW"]) {
    const settings = new parquet.WriterPropertiesBuilder().setCompression(
      parquet.Compression[codec],
    ).setMaxRowGroupSize(16).build();
    const file = parquet.writeParquet(
      parquet.Table.fromIPCStream(arrow.tableToIPC(table, { format: "stream" })),
      settings,
    );
    const recording = await readAny(file);
    assert.deepEqual([codec, recording.dt, statesOf(recording)], [codec, 0.25, [VALUES]]);
    assert.match(recording.notes[0], /"tags" is left out/);
  }
});
