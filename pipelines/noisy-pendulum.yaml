# The part of noisy.yaml for the damped pendulum. The noise is about 3%, 1% and 10% of the states.
system: pendulum
sample:
  sampler: trajectory-ensemble
  halfWidths: [2, 1.2] # none goes over the top
  steps: 99
  n: 1500
  dt: 0.1
  test: { n: 500 }
  noise: 0.03
rollout: { horizons: [1, 5] }
configs:
  low-noise: { sample: { noise: 0.01 } }
  high-noise: { sample: { noise: 0.1 } }
