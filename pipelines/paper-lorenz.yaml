title: The paper's twelve configurations of the Lorenz attractor
extends: [lorenz, ./variations.yaml]
configs: # boxes and Gaussians are centred on the system's domain, at (0, 0, 25)
  heavy-fit: { fit: { iterations: 300 } }
  short-step: { sample: { dt: 0.005 } }
  long-step: { sample: { dt: 0.02 } }
  narrow-box:
    sample:
      sampler: uniform
      halfWidths: [8, 10, 8]
      test: &attractor { sampler: trajectory, skip: 1000, n: 5000 }
  wide-box: { sample: { sampler: uniform, halfWidths: [25, 30, 25], test: *attractor } }
  gaussian: { sample: { sampler: gaussian, sd: [10, 12, 10], test: *attractor } }
  gaussian-mixture:
    sample:
      sampler: gaussian-mixture
      centers: [[8.485, 8.485, 27], [-8.485, -8.485, 27]]
      sd: 6
      test: *attractor
  periodic-noise:
    sample: { sampler: periodic-noise, amplitudes: [10, 12, 8], sd: 1, test: *attractor }
  trajectory-ensemble: # 100 trajectories of 51 states
    sample: { sampler: trajectory-ensemble, halfWidths: 20, steps: 50, n: 5100, test: *attractor }
aggregate:
  tables:
    headline:
      published:
        lorenz:
          one-step: { tally: 65/4/3, ratio: 12 }
          rollout-5s: { tally: 58/0/14, ratio: 8.3 }
    regimes:
      rows:
        Mismatched: { degree: 2 }
        Sufficient: { degree: 3, clusters: [5, 12, 20] }
        Per-cluster scarcity: { degree: 3, clusters: 50 }
    lorenz:
      title: Lorenz attractor
      where:
        - { method: edmd }
        - { method: [cw-edmd, kmeans-edmd, cw-edmd-adaptive], variants: headline }
      published:
        edmd q=2: { one-step: 3.8e-2, rollout-5s: 15 }
        edmd q=3: { one-step: 1.6e-3, rollout-5s: 2.4 }
        cw-edmd q=2 G=5: { one-step: 3.3e-3, rollout-5s: 7.0 }
        cw-edmd q=2 G=12: { one-step: 6.4e-4, rollout-5s: 1.4 }
        cw-edmd q=2 G=20: { one-step: 4.6e-4, rollout-5s: 7.7e-1 }
        cw-edmd q=3 G=5: { one-step: 1.7e-4, rollout-5s: 1.3e-1 }
        cw-edmd q=3 G=12: { one-step: 1.6e-4, rollout-5s: 1.1e-1 }
        cw-edmd q=3 G=20: { one-step: 1.7e-4, rollout-5s: 9.4e-2 }
