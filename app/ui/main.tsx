/** @jsxImportSource npm:preact@11.3.0 */

import { CREDIT } from "../../report/credit.ts";
import { PACKAGE } from "../../support/version.ts";
import { DataStep } from "./data_step.tsx";
import { FitStep } from "./fit_step.tsx";
import { JudgeStep } from "./judge_step.tsx";
import { render, type VNode } from "./libraries.ts";
import { PlayStep } from "./play_step.tsx";
import { TakeStep } from "./take_step.tsx";
import { theme } from "./theme.ts";
import { type State, workbench } from "./workbench.ts";

const STEPS = ["Data", "Learn", "Judge", "Play", "Take away"];

function Page(state: State): VNode {
  const isDark = theme.name === "dark";
  return (
    <div>
      <header>
        <b>cw-edmd</b>
        <nav aria-label="Steps">
          {STEPS.map((title, k) => <a key={title} href={`#step-${k + 1}`}>{title}</a>)}
        </nav>
        <button type="button" onClick={() => theme.set(!isDark)}>
          {isDark ? "Light" : "Dark"} theme
        </button>
      </header>
      <main>
        <h1>From measurements to a model</h1>
        <p class="intro">
          Drop a file of measurements. Get a model of the system behind them, and learn how far to
          trust it. All of it runs in this page, and your data never leaves this machine.
        </p>
        <DataStep {...state} />
        <FitStep {...state} />
        <JudgeStep {...state} />
        <PlayStep {...state} />
        <TakeStep {...state} />
      </main>
      <footer>cw-edmd {PACKAGE.version}. {CREDIT}</footer>
    </div>
  );
}

const draw = (): void => render(<Page {...workbench.state} />, document.getElementById("page")!);
workbench.onChange = theme.onChange = draw;
draw();

// Otherwise a file that misses its target would take the place of the page.
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  workbench.open([...event.dataTransfer.files]);
});
