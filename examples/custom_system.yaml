# yaml-language-server: $schema=../pipelines/pipeline.schema.json
title: The Van der Pol oscillator
system: { name: ./van_der_pol.ts, mu: 1 }
seeds: [1, 2, 3, 4, 5, 6]
sample: { sampler: uniform, n: 2000, dt: 0.05 }
fit:
  clusters: 8
  methods:
    edmd: { predictor: edmd, degree: 3, clusters: 1 }
    cw-edmd: { predictor: edmd, degree: 3, preset: paper }
    cw-edmd-adaptive: { predictor: edmd, degree: 3 }
    cw-taylor: { predictor: taylor, preset: paper }
rollout: { starts: [[0.5, 0], [2, 0], [-1, 2]] }
configs:
  stiffer: { system: { mu: 2 } }
