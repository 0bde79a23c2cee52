# yaml-language-server: $schema=../pipelines/pipeline.schema.json
title: A custom predictor beside the built-in ones
system: pendulum
seeds: [1, 2, 3, 4, 5, 6]
sample: { sampler: uniform, n: 1000, dt: 0.05 }
fit:
  clusters: 4
  iterations: 20
  methods:
    edmd: { predictor: edmd, degree: 3, clusters: 1 }
    mine: { predictor: ./ridge_cubic.ts, ridge: [1e-6, 1e-2] }
    cw-edmd: { predictor: edmd, degree: 3 }
    radial-basis: { predictor: radial-basis, count: 12 }
    fourier: { predictor: fourier, harmonics: 2 }
