import assert from "node:assert/strict";
import { edmd, fit, pendulum, sample, taylor } from "../../mod.ts";

Deno.test("ruling out far blocks by part of their error changes no bit of a fit", () => {
  const { train } = sample(pendulum, { sampler: "uniform", n: 1500, dt: 0.05 });
  for (const predictor of [edmd({ degree: 2 }), taylor({ system: pendulum, dt: 0.05 })]) {
    const asked = { screened: 0, unscreened: 0 };
    const [screened, unscreened] = Object.keys(asked).map((kind) => {
      function emTrainer(data) {
        const trainer = predictor.emTrainer(data);
        function refit(responsibilities, region) {
          const local = trainer.refit(responsibilities, region);
          function squaredErrors(blocks, out) {
            asked[kind] += blocks.length;
            local.squaredErrors(blocks, out);
          }
          if (kind === "screened") Object.assign(squaredErrors, local.squaredErrors);
          return { ...local, squaredErrors };
        }
        return { ...trainer, refit };
      }
      return fit(train, { predictor: { ...predictor, emTrainer }, clusters: 8, iterations: 20 });
    });
    assert.deepEqual(screened.history, unscreened.history);
    assert.deepEqual(screened.clusters, unscreened.clusters);
    assert.ok(asked.screened < 0.8 * asked.unscreened, JSON.stringify(asked));
  }
});
