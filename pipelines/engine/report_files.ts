import { byPlace } from "../../trajectories/by_place.ts";
import { type Exhibit, MOST_DRAWN_STEPS } from "../../report/exhibit.ts";
import { variantLabel } from "../../report/labels.ts";
import type { Cell } from "../../report/study/results.ts";
import { closeLoop, type Loop } from "../../stages/closed_loop.ts";
import { canonical } from "../../support/canonical.ts";
import type { RolloutParameters } from "../wiring/sources.ts";
import { loadFit, loopSetting, type StageParameters } from "../wiring/stages.ts";
import type { Collected } from "./collect.ts";
import type { Evaluator } from "./evaluator.ts";
import type { Task } from "./graph.ts";
import { sha256 } from "./hash.ts";
import type { Plan } from "./plan.ts";

async function exhibitOf(cell: Cell, score: Task, { load }: Evaluator): Promise<Exhibit> {
  const [sampled, fitted, rolledOut, reference] = score.inputs;
  const { model, sample, source } = await loadFit(fitted, load);
  const [run] = source.trajectories(
    model,
    sample,
    rolledOut.parameters as RolloutParameters,
    { starts: 1, steps: MOST_DRAWN_STEPS },
  );
  const { loop } = score.parameters as StageParameters["score"];
  const setting = loop && loopSetting(sampled, { source, sample }, loop.options);
  const { states, inputs = [] } = setting?.system ?? { states: [] };
  const ofStates = <Value>(values: Record<string, Value>): (Value | undefined)[] =>
    byPlace([...states, ...inputs], values, "control").slice(0, states.length);
  const control = setting && {
    loop: closeLoop(setting, model),
    reference: await load<Loop>(reference),
    targets: ofStates(setting.options.target).map((own) => own === undefined ? own : [own].flat()),
    limits: ofStates(setting.options.limits).map((own) =>
      own?.filter((end): end is number => Number.isFinite(end))
    ),
  };
  return {
    label: variantLabel(cell),
    method: cell.method,
    run,
    control,
    ...source.exhibit(model, sample),
  };
}

/** The report's files. They are cached too, since drawing takes longer than a cached run. */
export async function reportFiles(
  { results, firstScores }: Collected,
  plan: Plan,
  evaluator: Evaluator,
): Promise<Map<string, string>> {
  if (results.cells.length === 0) return new Map();
  const number = new Map(results.cells.map((cell, i) => [cell, i]));
  const content = canonical([
    plan.study.hasher.hash(import.meta.url),
    plan.scores.map(({ key }) => key),
    results.title,
    results.cells.map((
      { summary: _, trials, ...label },
    ) => [label, trials.map(({ seed }) => seed)]),
    results.contests.map(({ cell, baseline }) => [number.get(cell), number.get(baseline)]),
    results.tables.map((table) => ({
      ...table,
      rows: table.rows.map((row) => ({ ...row, cells: row.cells.map((cell) => number.get(cell)) })),
    })),
  ]);
  const address = { stage: "report", key: sha256(content) } as const;
  let files = evaluator.cache.read(address) as Map<string, string> | undefined;
  if (!files) {
    const { studyReport } = await import("../../report/study/study_report.ts");
    files = await studyReport(
      results,
      (cell) => exhibitOf(cell, firstScores.get(cell)!, evaluator),
    );
    evaluator.cache.write(address, files);
  }
  return files;
}
