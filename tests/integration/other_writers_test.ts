// MAT files and workbooks as other libraries write them.

import assert from "node:assert/strict";
import { finished, Folder, succeeded } from "../helpers/cli.ts";
import { readAny, statesOf } from "../helpers/files.ts";

const VALUES = Array.from({ length: 40 }, (_, i) => [i * i % 17, i * 7 % 11 - 5]);

const WRITER = `
import datetime, numpy as np, openpyxl, xlsxwriter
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

Deno.test("files from SciPy, openpyxl and XlsxWriter are read exactly", async () => {
  using folder = new Folder();
  succeeded(await finished(folder.start("/usr/bin/python3", ["-c", WRITER])));
  assert.equal(folder.list(".").length, 12);
  for (const name of folder.list(".")) {
    const recording = await readAny(Deno.readFileSync(folder.at(name)));
    assert.deepEqual([name, recording.dt, statesOf(recording)], [name, 0.25, [VALUES]]);
  }
});
