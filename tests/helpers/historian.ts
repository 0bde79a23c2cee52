import { randomStream } from "../../numerics/statistics/random.ts";

const HOUR = 3600e3;

export const stamp = (milliseconds) =>
  new Date(milliseconds).toJSON().slice(0, 19).replace("T", " ");

/**
 * An hourly export of a plant. `temp` answers steam (2.5), feed (−1.5, two hours late), the mode
 * and the time of day. `purity` answers cool (1) and temp. The tags are idle: slow, fast, or
 * stepping.
 */
export function historian({ seed, rows = 900, tags = 20, blanks = 0.01, from = 0 }) {
  const { normal, uniform } = randomStream(seed, "historian");
  const wander = (memory, mean) => {
    let value = 0;
    return () => mean + (value = memory * value + Math.sqrt(1 - memory ** 2) * normal());
  };
  const stepping = (mean) => {
    let value = normal();
    return () => mean + (value = uniform() < 0.05 ? normal() : value);
  };
  const sources = {
    feed: wander(0.9, 10),
    steam: wander(0.9, 5),
    cool: stepping(3),
    ...Object.fromEntries(Array.from({ length: tags }, (_, k) => [
      `tag${k}`,
      k % 4 === 3 ? stepping(50) : wander([0.99, 0.9, 0.3][k % 4], 50),
    ])),
  };
  const names = Object.keys(sources);
  const lines = [["time", "mode", "temp", "purity", ...names].join()];
  const feeds = [10, 10];
  let [temp, purity, mode] = [80, 95, "A"];
  for (let row = 0; row < from + rows; row++) {
    if (uniform() < 0.04) mode = "ABC"[Math.floor(3 * uniform())];
    const values = names.map((name) => sources[name]());
    const cells = [temp + 0.1 * normal(), purity + 0.1 * normal(), ...values]
      .map((value) => uniform() < blanks ? "" : value.toFixed(2));
    if (row >= from) lines.push([stamp(Date.UTC(2026, 0, 5) + row * HOUR), mode, ...cells].join());
    const [feed, steam, cool] = values;
    const day = 3 * Math.sin(2 * Math.PI * row / 24);
    const level = 80 + 2.5 * (steam - 5) - 1.5 * (feeds.shift() - 10) +
      { A: 0, B: 4, C: -3 }[mode] + day;
    feeds.push(feed);
    purity += 0.3 * (95 + cool - 3 + 0.3 * (temp - 80) - purity) + 0.1 * normal();
    temp += 0.2 * (level - temp);
  }
  return { text: `${lines.join("\n")}\n`, inputs: ["mode", ...names] };
}
