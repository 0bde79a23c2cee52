// What the page does with a model.

import assert from "node:assert/strict";
import { Folder, until } from "../helpers/cli.ts";
import { assertRepeatable, lagRows, pageSteps, runShown } from "../helpers/page.ts";
import { csvOf, generate } from "../helpers/plants.ts";

/**
 * A room with a heater, the weather, a door that is open or shut, and a sensor that is of no use.
 */
function roomRows(count, seed) {
  let [room, heater, outdoor, door] = [10, 1, 5, "shut"];
  return generate(count, (k, normal) => {
    room += 0.1 * (outdoor - room) + heater - (door === "open" ? 0.5 : 0);
    if (k % 7 === 0) heater = Math.min(2, Math.abs(normal()));
    if (k % 23 === 0) door = normal() > 0.5 ? "open" : "shut";
    outdoor += 0.1 * (5 - outdoor) + normal();
    return [k * 2, heater, outdoor, door, normal(), room + 0.02 * normal()];
  }, seed);
}

/** What a plot says at its right edge. NaN while it is being drawn anew. */
async function lastPoint(chart) {
  await chart.hover();
  const box = await chart.locator(".u-over").boundingBox();
  if (box) await chart.page().mouse.move(box.x + box.width - 2, box.y + 30);
  const [value, time] = (await chart.locator(".reading").innerText()).split(" at ").map(parseFloat);
  return { value, time };
}

const FILES = {
  "lag.csv": csvOf("t,u,y", lagRows(400, 1)),
  "worn.csv": csvOf("t,u,y", lagRows(300, 4, 0.2)),
  "fresh.csv": csvOf("t,u,y", lagRows(200, 2)),
  "renamed.csv": csvOf(
    "t,valve,level",
    lagRows(200, 3).map(([t, u, y], k) => [t, u, k % 40 === 35 ? -99 : y]),
  ),
  "room.csv": csvOf("t,heater,outdoor,door,spare,room", roomRows(600, 1)),
};

const EQUATIONS =
  "parameters:\n  gain: 1\n  rate: 0.5\nderivatives:\n  y: gain * tanh(u) - rate * y\n";

Deno.test("the page's models", async (test) => {
  using folder = new Folder(FILES);
  const step = await pageSteps(test, folder);
  await folder.succeed(
    "fit",
    "lag.csv",
    "--inputs",
    "u",
    "--effort",
    "quick",
    "--out",
    "saved.json",
  );
  const saved = { "saved.json": folder.read("saved.json") };
  const pick = (...names) => Object.fromEntries(names.map((name) => [name, FILES[name]]));

  await step(
    "files that miss the box are each tested, and displace nothing",
    async (user, page) => {
      await user.choose({ ...saved, ...pick("lag.csv") });
      await user.dragIn(
        ["fresh.csv", "worn.csv"].map((name) => folder.at(name)),
        page.getByText("The search"),
      );
      await page.locator("#tests .verdict").nth(1).waitFor();
      assert.deepEqual(await page.locator("#tests h3:has(bdi)").allInnerTexts(), [
        "On fresh.csv",
        "On worn.csv",
      ]);
      assert.equal(await page.locator("#step-1 h3").innerText(), "In use: lag.csv");
    },
  );

  await step("a test's reading can be corrected, and its command agrees", async (user, page) => {
    await user.choose(saved);
    await user.choose(pick("renamed.csv"), "Test on other files");
    await page.getByRole("alert").waitFor();
    await page.getByText("How these files are read").click();
    for (
      const [label, text] of [
        ["States, by name", "valve"],
        ["States, by name", "level"],
        ["Inputs, by name", "valve"],
        ["Marks of missing values", "-99"],
      ]
    ) {
      const field = page.locator("#tests details").getByLabel(label);
      await field.fill(text);
      await field.blur();
    }
    const line = await page.locator("#tests pre", { hasText: "--missing -99" }).innerText();
    const [, shown] = (await page.locator("#tests .verdict").innerText()).match(/RMSE is ([\d.]+)/);
    const { freeRun: [error] } = JSON.parse((await runShown(folder, `${line} --json`)).stdout);
    assert.ok(error < 0.1 && Math.abs(shown / error - 1) < 0.01, `${shown} and ${error}`);
  });

  await step("a category, an idle input and a disturbance", async (user, page) => {
    await user.choose(pick("room.csv"));
    for (const name of ["heater", "outdoor", "door", "spare"]) await user.setRole(name, "input");
    await user.field("Effort").selectOption("quick");
    await user.fit();
    assert.match(await page.locator("#step-3 .facts").innerText(), /idle\s+spare\./);
    await page.getByText("Which inputs matter").waitFor();
    assert.match(
      await page.locator("details", { hasText: "The behaviour" }).textContent(),
      /gain of room.*±/s,
    );
    assert.equal(await user.field("Set spare").count(), 0);

    const lastValue = async (title, name) => {
      const toy = page.getByRole("group", { name: title });
      await until(async () => await toy.getAttribute("aria-busy") === "false");
      return (await lastPoint(toy.getByRole("img", { name: `${name} against time` }))).value;
    };
    await user.type("Set heater, as a number", "1,5");
    await user.type("Set outdoor, as a number", "4");
    await user.field("Set door").selectOption("open");
    await until(async () => Math.abs(await lastValue("Move an input", "room") - 14) < 0.5);

    const toy = page.getByRole("group", { name: "Let a controller drive it" });
    await user.field("outdoor is a disturbance, and cannot be set").check();
    const mean = Number(await user.field("Hold outdoor, as a number").inputValue());
    await until(async () =>
      Math.abs(await lastValue("Let a controller drive it", "outdoor") - mean) < 0.1
    );
    assert.equal(await toy.getByRole("status").innerText(), "");
    await user.type("Target of room, as a number", "40");
    await toy.getByText(/not settled on the target.*holds heater at a limit/).waitFor();
    await toy.getByLabel("Lowest room").fill("60");
    await toy.getByLabel("Lowest room").blur();
    await toy.getByText(/room starts outside its limits/).waitFor();
    await user.type("Highest heater", "");
    assert.match(
      await toy.getByRole("alert").innerText(),
      /^Give “Lowest heater” and “Highest heater”/,
    );
  });

  await step("equations, with a fault shown at its line", async (user, page) => {
    await user.choose(pick("lag.csv"));
    await page.getByText("Use your own equations").click();
    await user.type("Equations", EQUATIONS.replace("rate * y", "rote * y"));
    assert.match(
      await page.getByRole("alert").innerText(),
      /^Line 5, y: gain.*Did you mean "rate"/s,
    );
    assert.ok(await user.button("Fit").isDisabled());
    await user.type("Equations", EQUATIONS);
    assert.equal(await user.roles(), "time,input,state");
    await user.fit();
    assert.match(
      await page.locator("details[open]", { hasText: "The equations" }).innerText(),
      /rate\s+0\.32\d/,
    );
    folder.write("lag.yaml", await user.download("Download equations"));
    await assertRepeatable(folder, user);
  });

  await step("an update has its own name, and what was typed stays", async (user, page) => {
    await user.choose({ ...saved, ...pick("worn.csv") });
    await user.type("Set u, as a number", "0.75");
    await user.field("What to make").selectOption("an update of saved");
    await user.settled();
    assert.equal(await user.roles(), "time,input,state");
    await user.fit();
    assert.match(await page.locator("#step-3 .facts").innerText(), /changed\s+.*gain/);
    await user.type("Its name", "Pump: week 2");
    assert.match(await user.command(), / --from saved\.json --out Pump-week-2\.json$/);
    await assertRepeatable(folder, user);
    assert.equal(await user.field("Set u, as a number").inputValue(), "0.75");

    const { name, bytes } = await user.downloaded("Download FMU");
    assert.equal(name, "Pump-week-2.fmu");
    assert.match(new TextDecoder("latin1").decode(bytes), /^PK.*modelDescription\.xml/s);

    await user.field("Compare with").selectOption("saved");
    const [first, second] = await Promise.all(
      [0, 1].map((k) => page.locator("#step-3 .verdict").nth(k).boundingBox()),
    );
    assert.ok(first.width > 700 && second.y > first.y + first.height);
  }, { viewport: { width: 768, height: 1024 } });

  await step("the chaotic example has a chaotic attractor", async (user, page) => {
    await user.click("Lorenz's chaos");
    await user.field("Effort").selectOption("quick");
    await user.fit();
    await user.button("Find attractors").click();
    const toy = page.getByRole("group", { name: "Find what it settles into" });
    assert.match(await toy.locator(".verdict").innerText(), /settle on 1 attractor/);
    assert.match(await toy.locator("h3", { hasText: "attractor 1" }).innerText(), /chao/);
    await toy.locator("svg").first().waitFor();
  });

  await step("an angle is drawn on its target's turn", async (user, page) => {
    const flags = ["--inputs", "u", "--angles", "angle", "--effort", "quick"];
    let [angle, speed] = [0, 0];
    const rows = generate(600, (k, normal) => {
      angle += 0.2 * speed;
      if (k % 15 === 0) speed = normal();
      return [k, speed, Math.atan2(Math.sin(angle), Math.cos(angle))];
    });
    folder.write("wheel.csv", csvOf("t,u,angle", rows));
    await folder.succeed("fit", "wheel.csv", ...flags, "--out", "wheel.json");
    await user.choose({ "wheel.json": folder.read("wheel.json") });
    const toy = page.getByRole("group", { name: "Let a controller drive it" });
    await user.type("Steps that it runs", "300");
    for (const target of [3, -3]) {
      await user.type("Target of angle, as a number", `${target}`);
      await until(async () => {
        const { value, time } = await lastPoint(toy.getByRole("img").first());
        return time > 290 && Math.abs(value - target) < 0.02;
      });
    }
  });
});
