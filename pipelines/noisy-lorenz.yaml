# The part of noisy.yaml for the Lorenz attractor. The noise is about 3%, 1% and 10% of the states.
system: lorenz
sample:
  sampler: trajectory
  skip: 500
  n: 1500
  dt: 0.02
  test: { n: 500 }
  noise: 0.3
rollout: { horizons: [0.5, 1] }
configs:
  low-noise: { sample: { noise: 0.1 } }
  high-noise: { sample: { noise: 1 } }
