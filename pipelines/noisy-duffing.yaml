# The part of noisy.yaml for the Duffing oscillator. The noise is about 3%, 1% and 10% of the states.
system: duffing
sample:
  sampler: trajectory-ensemble
  steps: 99
  n: 1500
  dt: 0.1
  test: { n: 500 }
  noise: 0.03
rollout: { horizons: [1, 5] }
configs:
  low-noise: { sample: { noise: 0.01 } }
  high-noise: { sample: { noise: 0.1 } }
