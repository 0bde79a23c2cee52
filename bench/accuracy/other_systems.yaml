title: Preset adaptive on systems outside the paper
extends: ../../pipelines/study.yaml
system: ../../examples/van_der_pol.ts
sample: { sampler: uniform, n: 4000, dt: 0.05 }
groups:
  global: [{ degree: 3 }]
  mixtures: &mixtures [{ degree: 3, clusters: 8 }]
  headline: *mixtures
fit:
  psi0: 1
  methods: { gmm-edmd: null, cw-taylor: null, gmm-taylor: null }
rollout: { horizons: [5] }
configs:
  rossler: { system: ./rossler.ts, sample: { sampler: trajectory, skip: 1000 } }
  predator-prey: { system: ./predator_prey.ts }
