// Files in the shapes that instruments and other programs give them.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { filesOf } from "../../files/sources.ts";
import { assertRefused, lengthsOf, lines, read, ring, statesOf } from "../helpers/files.ts";

const VALUES = Array.from({ length: 90 }, (_, i) => ring(i / 10));
const rows = (change, separator) =>
  lines(VALUES.map((row, i) => change(i / 10, row, i)), separator);
const BODY = rows((t, row) => [t, ...row]);
const SIDE = [["Record Length", 90], ["Sample Interval", 0.1], ["", ""], ["Source", "CH1"]];

/** Each with the names of its states. All have the step 0.1. */
const EXPORTS = {
  "stray quotes in notes": [
    `t,x,v,note\n${
      rows((
        t,
        row,
        i,
      ) => [t, ...row, { 9: '"big" jump', 20: '"open', 40: '5 inch"', 70: '"ok"' }[i] ?? "n"])
    }`,
    "x",
    "v",
  ],
  "a note over many lines": [
    `t,x,v,note\n${rows((t, row, i) => [t, ...row, i === 3 ? `"${"a, b\n".repeat(15)}"` : "n"])}`,
    "x",
    "v",
  ],
  "units that no list has": [
    `time,depth,flow\nfortnight,fathom,firkin\n${BODY}`,
    "depth [fathom]",
    "flow [firkin]",
  ],
  "units with blanks": [`t,x,v\n,,mm/s\n${BODY}`, "x", "v [mm/s]"],
  "units in a comment": [`# rig 4\n# t,x,v\n# s,m,m/s\n${BODY}`, "x [m]", "v [m/s]"],
  "a title as wide as the header": [`Swing,Monday,Lab\nt,x,v\n${BODY}`, "x", "v"],
  "groups over equal names": [`,Motor,Load\nt,speed,speed\n${BODY}`, "Motor speed", "Load speed"],
  "an underlined header": [`t x v\n--- --- ---\n${BODY.replaceAll(",", " ")}`, "x", "v"],
  "negatives in brackets": [`t,x,v\n${BODY.replace(/-([\d.]+)/g, "($1)")}`, "x", "v"],
  "a summary at the end": [`t,x,v\n${BODY}\nMean,1,2\nEnd of data\n`, "x", "v"],
  "a data logger's four header rows": [
    `"TOA5","Station","Logger","1234"\n"TIMESTAMP","RECORD","Wind","Gust"\n"TS","RN","m/s","knots"\n"","","Avg","Max"\n${
      rows((t, row, i) => [`"2024-03-14 10:00:0${t}"`, i, ...row])
    }`,
    "Wind [m/s]",
    "Gust [knots]",
  ],
  "a start and an increment beside the names": [
    `X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-1e-4,1.0e-01\n${
      rows((_, row, i) => [i, ...row, ""])
    }`,
    "CH1",
    "CH2",
  ],
  "settings beside the data": [
    rows((t, row, i) => [...SIDE[i] ?? ["", ""], "", t, ...row, ""]),
    "c5",
    "c6",
  ],
  "settings in blocks, and no time": [
    `Measurement\t\nSeparator\tTab\n***End***\t\n\t\nChannels\t2\t\t\nSamples\t90\t90\t\nDate\t2024/01/02\t2024/01/02\t\nTime\t10:00:00\t10:00:00\t\nUnit\tV\tV\t\nX0\t0\t0\t\nDelta_X\t0,1\t0,1\t\n***End***\t\t\t\nX_Value\tpos\tvel\tComment\n${
      rows((_, row) => ["", ...row], "\t").replaceAll(".", ",")
    }`,
    "pos",
    "vel",
  ],
  "a rate in a comment": [`# Sample rate: 0.01 kHz\nx,v\n${lines(VALUES)}`, "x", "v"],
  "an interval with its unit": [`Logging interval [ms];100\nx;v\n${lines(VALUES, ";")}`, "x", "v"],
  "two clocks in nanoseconds": [
    `%time,field.header.seq,field.header.stamp,field.x,field.v\n${
      rows((_, row, i) => {
        const stamp = (jitter) =>
          1_700_000_000_000_000_000n + BigInt(1e8 * i + 1000 * (i * jitter % 700));
        return [stamp(337), 500 + i, stamp(519), ...row];
      })
    }`,
    "field.x",
    "field.v",
  ],
  "seconds and nanoseconds apart": [
    `header.stamp.sec,header.stamp.nanosec,x,v\n${
      rows((_, row, i) => [1.7e9 + Math.floor(i / 10), 1e8 * (i % 10), ...row])
    }`,
    "x",
    "v",
  ],
  "milliseconds in a column of their own": [
    `Number,Date&Time,ms,CH1,CH2\nNO.,Time,ms,V,degC\n${
      rows((
        t,
        row,
        i,
      ) => [
        i + 1,
        `2024/03/03 23:00:0${Math.floor(t)}`,
        100 * (i % 10),
        ...row.map((value) => value < 0 ? `- ${-value}` : `+ ${value}`),
      ])
    }`,
    "CH1 [V]",
    "CH2 [degC]",
  ],
  "a key for each row of settings": [
    `"Model","D"\n"TraceName","CH1","CH2"\n"BlockSize","90","90"\n"SampleRate",10,10\n"HUnit","s","s"\n${
      rows((_, row) => ["", ...row])
    }`,
    "CH1",
    "CH2",
  ],
  "a setting in the header": [
    `CH1V,CH2V,t0 =-1e-03, tInc = 1.0e-01,\n${rows((_, row) => [...row, "", ""])}`,
    "CH1V",
    "CH2V",
  ],
  "a solver's event rows": [
    `"time","x","v"\n${
      BODY.replace("\n3.1,", "\n3.03,1,2\n3.03,1,-2\n3.1,").replace(
        "\n5,",
        `\n5,${VALUES[50][0]},7\n5,`,
      )
    }8.9,${VALUES[89]}\n`,
    "x",
    "v",
  ],
};

for (const [form, [content, ...names]] of Object.entries(EXPORTS)) {
  Deno.test(`a file with ${form} is read whole`, () => {
    const recording = read(content);
    assert.deepEqual([recording.states, recording.dt, statesOf(recording)], [names, 0.1, [VALUES]]);
    const [{ account }] = filesOf(recording);
    assert.equal(Object.values(account).reduce((a, b) => a + b), content.split("\n").length - 1);
  });
}

Deno.test("keys and values above two columns are not taken for their names", () => {
  for (const header of ["TIME,CH1", "t,x", "seconds,volts"]) {
    const { states } = read(`Model,DPO4034\nSource,CH1\n${header}\n${rows((t, [x]) => [t, x])}`);
    assert.deepEqual(states, [header.split(",")[1]]);
  }
});

Deno.test("error cells are refused at their line, near the top too, and can be declared missing", () => {
  for (const bad of [0, 1, 2, 50]) {
    for (const cells of [["ERR", "ERR"], ["open", "short"]]) {
      const content = `t,x,v\n${rows((t, row, i) => [t, ...i === bad ? cells : row])}`;
      assertRefused(content, new RegExp(`line ${bad + 2}, column "x": .*--missing "${cells[0]}"`));
      assert.deepEqual(statesOf(read(content, { missing: cells })), [VALUES.with(bad, [NaN, NaN])]);
    }
    assertRefused(
      `x,v\n${lines(VALUES.with(bad, ["ERR", "ERR"]))}`,
      new RegExp(`line ${bad + 2}, column "x"`),
    );
  }
});

Deno.test("event rows are dropped with a note, also when the step is given", () => {
  const recording = read(EXPORTS["a solver's event rows"][0], { dt: 0.1 });
  assert.deepEqual(lengthsOf(recording), [90]);
  assert.match(recording.notes[0], /4 rows left out for lying off the even grid/);
});

Deno.test("a rising T gets a note, and a plain clock none", () => {
  const warming = `T,x,v\n${rows((t, row, i) => [20 + t + (i % 3) / 1000, ...row])}`;
  assert.match(read(warming).notes[0], /"T" rises evenly, and is taken for time.*--state/);
  assert.deepEqual(read(warming, { state: ["T", "x"] }).states, ["T", "x"]);
  assert.deepEqual(read(`T,x,v\n${BODY}`).notes, []);
});

Deno.test("episodes of two rows keep their time and their label", () => {
  const recording = read(
    `episode,t,x,v\n${rows((_, row, i) => [1 + (i >> 1), (i % 2) / 10, ...row])}`,
  );
  assert.deepEqual([recording.states, recording.dt, recording.episodes.length], [
    ["x", "v"],
    0.1,
    45,
  ]);
});

Deno.test("columns of next states are suggested, and paired by name", () => {
  const content = `x,v,u,v_next,x_next\n${rows((t, [x, v]) => [x, v, t * t, v / 2, x / 4])}`;
  assert.match(read(content, { inputs: ["u"] }).notes[0], /give --next v_next,x_next/);
  const pairs = read(content, { inputs: ["u"], next: ["x_next", "v_next"] });
  assert.deepEqual(statesOf(pairs), VALUES.map(([x, v]) => [[x, v], [x / 4, v / 2]]));
  assertRefused(content, /--next has 1 column, and there are 2 states/, {
    state: ["x", "v"],
    next: ["x_next"],
  });
});

Deno.test("an encoding other than UTF-8 is named, and so is an empty column", () => {
  assert.match(read(Buffer.from(`t,x [°],v\n${BODY}`, "latin1")).notes[0], /read as Windows-1252/);
  assert.match(read(Buffer.from(`t,x,v\n${BODY}`, "utf16le")).notes[0], /read as UTF-16LE/);
  assertRefused(`t,x,v\n${rows((t, [x]) => [t, x, ""])}`, /column "v" is empty/, {
    state: ["x", "v"],
  });
});

Deno.test("too many cells are refused before any is read", () => {
  const content = `${
    lines([Array.from({ length: 2000 }, (_, j) => `x${j}`), Array(2000).fill(1)])
  }${"1,2\n".repeat(60_000)}`;
  assertRefused(content, /60002 rows of 2000 columns, and the limit is 100000000 cells/);
});

Deno.test("rows, quotes and letters that straddle the pieces of a long file stay whole", () => {
  const count = 40_000;
  const content = `t,x,note\r\n${
    Array.from({ length: count }, (_, i) => `${i},${i * i % 97},"θ\r\n${"é".repeat(i % 50)}"\r\n`)
      .join(
        "",
      )
  }`;
  const recording = read(content);
  assert.deepEqual(
    [...recording.episodes[0].states],
    Array.from({ length: count }, (_, i) => i * i % 97),
  );
  assert.equal(filesOf(recording)[0].account.data, 2 * count);
});
