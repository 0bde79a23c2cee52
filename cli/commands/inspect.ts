import { behaviourOf } from "../../analysis/behaviour.ts";
import { doubtsOf } from "../../analysis/doubts.ts";
import { hasSpectrum, type Spectrum, spectrum } from "../../analysis/spectrum.ts";
import { transfersAt } from "../../analysis/transfer.ts";
import { summaryOf } from "../../model/kinds.ts";
import { type Model, sourceOf } from "../../model/model.ts";
import { behaviourGrids } from "../../report/model/behaviour_text.ts";
import {
  correctionOf,
  equationGrids,
  parametersOf,
  parameterWarnings,
} from "../../report/model/equation_text.ts";
import { heldOutGrid } from "../../report/model/held_out_table.ts";
import { influenceGrid, inputFacts, pairsThatMatter } from "../../report/model/input_text.ts";
import { candidateGrid, modelText, regionName } from "../../report/model/model_summary.ts";
import { plainNumber } from "../../report/model/quantities.ts";
import { transferText } from "../../report/model/transfer_text.ts";
import { verdictOf } from "../../report/model/verdict.ts";
import type { Grid } from "../../report/tables/grid.ts";
import { plainTable } from "../../report/tables/text.ts";
import { textTable, wrapText } from "../../support/text_table.ts";
import { neededColumns } from "../../trajectories/matching.ts";
import { Command } from "../arguments.ts";
import { readModel } from "../model_run.ts";
import { labelled, show } from "../output.ts";

const SHOWN_EIGENPAIRS = 5;
const SHOWN_STATES = 8;

const short = (value: number): string => String(Number(value.toPrecision(4)));
const complex = ({ re, im }: { re: number; im: number }): string =>
  im === 0 ? short(re) : `${short(re)} ± ${short(im)}i`;

function spectrumText(model: Model, { operator, eigenpairs }: Spectrum): string {
  const cluster = operator === "global" ? undefined : model.clusters[operator];
  const heading = cluster
    ? `${regionName(model)} ${operator}: weight ${short(cluster.weight)}, around ${
      model.states.slice(0, SHOWN_STATES).map((name, j) => `${name} = ${short(cluster.center[j])}`)
        .join(", ")
    }`
    : "global operator";
  // The constant function has the eigenvalue 1 in every model, and says nothing.
  const isConstant = ({ discrete, residual }: typeof eigenpairs[number]): boolean =>
    Math.hypot(discrete.re - 1, discrete.im, residual) < 1e-11;
  const constant = eigenpairs.find(isConstant);
  const rows = eigenpairs.filter((pair) => pair.discrete.im >= 0 && pair !== constant)
    .sort((a, b) => a.residual - b.residual).slice(0, SHOWN_EIGENPAIRS)
    .map((
      { discrete, continuous, frequency, decayRate, residual },
    ) => [
      complex(discrete),
      complex(continuous),
      short(frequency),
      short(decayRate),
      plainNumber(residual, 2),
    ]);
  return `${wrapText(heading)}\n${
    textTable([["discrete", "continuous", "frequency", "decay rate", "residual"], ...rows])
  }`;
}

function run(file: string, { json }: { json?: boolean }): void {
  const model = readModel(file);
  const { data: { layout, influence }, predictor } = sourceOf(model);
  const summary = summaryOf(sourceOf(model));
  const { states, inputs, dt, delays, feedthrough, parameterCount, candidates } = model;
  const angles = layout.angles.map(({ index }) => states[index]);
  const spectra = hasSpectrum(model) ? spectrum(model) : [];
  const behaviour = behaviourOf(model);
  const transfer = transfersAt(model, behaviour.point);
  if (json) {
    const clusters = model.clusters.map(({ weight, center, covariance }) => ({
      weight,
      center,
      covariance,
    }));
    const kind = {
      predictor: predictor.name,
      degree: summary.degree,
      gate: summary.gate,
      parameterCount,
    };
    return show(
      JSON.stringify(
        {
          states,
          inputs,
          angles,
          dt,
          delays,
          feedthrough,
          ...kind,
          clusters,
          candidates,
          spectrum: spectra,
          modes: behaviour.modes,
          gains: behaviour.gains,
          deadTimes: behaviour.deadTimes,
          transfer,
          influence,
          levels: layout.columns?.levels,
          gainErrors: behaviour.gainErrors,
          parameters: parametersOf(model),
          correction: correctionOf(model),
        },
        null,
        2,
      ),
    );
  }
  const overview = labelled([
    ["states", states.join(", ")],
    ["inputs", neededColumns(sourceOf(model).data).join(", ") || "none"],
    ...inputFacts(model),
    ["angles", angles.join(", ") || "none"],
    ["step", String(dt)],
    [
      "model",
      summary.predictor
        ? `${summary.predictor}, ${modelText(model)}; ${summary.gate} gate`
        : modelText(model),
    ],
    ["verdict", verdictOf(model).verdict],
    ...parameterWarnings(model).map(({ message }) => ["warning", message] as const),
  ]);
  const tables = (...grids: (Grid | undefined)[]): string[] =>
    grids.flatMap((grid) => grid ? plainTable(grid) : []);
  const key =
    `Eigenvalues: the ${SHOWN_EIGENPAIRS} of each operator with the smallest ResDMD residual. Frequency is in cycles per unit of time. --json gives all, with their modes. They are local: each describes motion through one region, and a small residual there proves nothing of the whole system. The command attractors gives the system's own.`;
  show(
    [
      overview,
      ...tables(...equationGrids(model), influenceGrid(model), ...behaviourGrids(behaviour, model)),
      ...doubtsOf(model, behaviour).map((doubt) => wrapText(`At that resting point, ${doubt}.`)),
      ...transfer
        ? transferText({ transfer, outputs: states, inputs, dt: 0, shown: pairsThatMatter(model) })
        : [],
      ...tables(heldOutGrid(model)),
      ...spectra.length > 0 ? [wrapText(key)] : [],
      ...spectra.map((one) => spectrumText(model, one)),
      ...tables(candidateGrid(model)),
    ].join("\n\n"),
  );
}

export const command: Command = new Command("inspect")
  .description(
    "show a model's modes, gains and dead times, its held-out errors, and its local operators",
  )
  .argument("<model.json>")
  .option("--json", "print JSON")
  .action(run);
