title: The Lorenz attractor
extends: ./study.yaml
system: lorenz
sample:
  sampler: trajectory
  skip: 1000
  n: 4000
  dt: 0.01
  test: { n: 1000 } # the same trajectory, continued
groups:
  global: [{ degree: [2, 3] }]
  mixtures: [{ degree: [2, 3], clusters: [5, 12, 20, 50] }]
  headline: [{ degree: [2, 3], clusters: [5, 12, 20] }]
  taylor: [{ clusters: [5, 12, 20, 50] }]
fit: { psi0: 10 }
rollout:
  horizons: [0.5, 1, 2, 5, 10, 20]
  starts: [0, 300, 700] # test states
