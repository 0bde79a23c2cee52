title: The paper's twelve configurations of the Duffing oscillator
extends: [duffing, ./variations.yaml]
configs:
  short-step: { sample: { dt: 0.025 } }
  long-step: { sample: { dt: 0.1 } }
  narrow-box: { sample: { halfWidths: 1.2, test: { halfWidths: 1.2 } } }
  wide-box: { sample: { halfWidths: 3, test: { halfWidths: 3 } } }
  gaussian: { sample: { sampler: gaussian, sd: 1 } }
  gaussian-mixture: { sample: { sampler: gaussian-mixture, centers: [[1, 0], [-1, 0]], sd: 0.4 } }
  periodic-noise:
    sample:
      sampler: periodic-noise
      center: [1, 0]
      amplitudes: [0.5, 0.7071]
      frequency: 1.4142
      sd: 0.1
  trajectory-ensemble: # 200 trajectories of 51 states
    sample: { sampler: trajectory-ensemble, halfWidths: [2, 2.5], steps: 50, n: 10200 }
aggregate:
  tables:
    headline:
      published:
        duffing:
          one-step: { tally: 35/0/1, ratio: 2.7 }
          rollout-5s: { tally: 35/0/1, ratio: 2.5 }
    regimes:
      rows:
        Mismatched: { degree: 2 }
        Sufficient: { degree: [3, 4, 5] }
    duffing:
      title: Duffing oscillator
      where:
        - { method: edmd }
        - { method: [cw-edmd, kmeans-edmd, cw-edmd-adaptive], variants: headline }
      published:
        edmd q=2: { one-step: 5.2e-2, rollout-5s: 7.7e-1 }
        edmd q=3: { one-step: 6.5e-5, rollout-5s: 6.6e-3 }
        edmd q=4: { one-step: 6.5e-5, rollout-5s: 6.6e-3 }
        edmd q=5: { one-step: 6.8e-8, rollout-5s: 4.6e-6 }
        cw-edmd q=3 G=8: { one-step: 2.4e-5, rollout-5s: 2.7e-3 }
        cw-edmd q=4 G=4: { one-step: 1.7e-5, rollout-5s: 1.3e-3 }
        cw-edmd q=5 G=4: { one-step: 4.1e-8, rollout-5s: 3.1e-6 }
