title: The paper's twelve configurations of the damped pendulum
extends: [pendulum, ./variations.yaml]
configs:
  short-step: { sample: { dt: 0.025 } }
  long-step: { sample: { dt: 0.1 } }
  narrow-box: { sample: { halfWidths: [1.5707963267948966, 1] } } # π/2
  wide-box: { sample: { halfWidths: [6.283185307179586, 5] } } # 2π
  gaussian: { sample: { sampler: gaussian, sd: 1 } }
  gaussian-mixture:
    sample: { sampler: gaussian-mixture, centers: [[0, 0], [0, 2]], sd: 0.5, weights: [0.6, 0.4] }
  periodic-noise: { sample: { sampler: periodic-noise, amplitudes: [1, 1], frequency: 1, sd: 0.1 } }
  trajectory-ensemble: # 200 trajectories of 51 states
    sample: { sampler: trajectory-ensemble, steps: 50, n: 10200 }
aggregate:
  tables:
    headline:
      published:
        pendulum:
          one-step: { tally: 33/0/3, ratio: 57 }
          rollout-5s: { tally: 32/0/4, ratio: 55 }
    regimes:
      rows:
        Mismatched: { degree: [2, 4] }
    pendulum:
      title: Damped pendulum
      where:
        - { method: edmd, degree: [2, 4] }
        - { method: [cw-edmd, kmeans-edmd, cw-edmd-adaptive], variants: headline }
      published:
        edmd q=2: { one-step: 2.5e-2, rollout-5s: 1.1 }
        edmd q=4: { one-step: 4.6e-3, rollout-5s: 3.1e-1 }
        cw-edmd q=4 G=4: { one-step: 8.5e-5, rollout-5s: 5.0e-3 }
        cw-edmd q=4 G=8: { one-step: 6.1e-5, rollout-5s: 4.1e-3 }
        cw-edmd q=4 G=16: { one-step: 5.6e-5, rollout-5s: 2.5e-3 }
    pendulum-high-degree:
      title: Damped pendulum, global EDMD of higher degree
      rows:
        edmd q=6: { method: edmd, degree: 6 }
        edmd q=8: { method: edmd, degree: 8 }
        edmd q=8, baseline alone: { method: edmd, degree: 8, config: baseline }
        edmd q=8, short-step alone: { method: edmd, degree: 8, config: short-step }
      published: # an order of magnitude, read from a figure of each method's best configuration
        edmd q=8, short-step alone: { one-step: 3e-6 }
