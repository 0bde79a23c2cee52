title: Automatic settings under measurement noise
extends: [./baselines.yaml, ./adaptive_only.yaml]
sample: { noise: 1e-3 }
fit:
  preset: adaptive
  psi0: null
  iterations: null
  restarts: null
  methods:
    edmd: { degree: [1, 2, 3, 4, 5, 6, 7, 8], variants: null }
    cw-edmd-adaptive: null
    auto: {}
rollout: { horizons: [1, 5] }
configs:
  noisier: { sample: { noise: 1e-2 } }
