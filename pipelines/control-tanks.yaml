# The part of control.yaml that holds a level against a leak. The noise is about 2% of the states.
system: two-tanks
sample: { sampler: trajectory, start: [1, 1], n: 1000, dt: 5, noise: 0.012, test: { n: 400 } }
rollout: { horizons: [50, 200] }
control:
  horizon: 30
  limits: { pump: [0.2, 1.8] }
  start: [0.5, 0.5]
  target: { lower: 1.5 }
  steps: 200
  noise: 0.012
  disturbance: { pump: -0.2 }
