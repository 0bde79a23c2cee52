title: The damped pendulum
extends: ./study.yaml
system: pendulum
sample:
  sampler: uniform # on the system's domain, ±(π, 3)
  n: 4000
  dt: 0.05
  test: { sampler: uniform, n: 1000 }
groups:
  global: [{ degree: [2, 4, 6, 8] }]
  mixtures: [{ degree: [2, 4], clusters: [2, 4, 8, 16] }]
  headline: [{ degree: 4, clusters: [4, 8, 16] }]
  taylor: [{ clusters: [2, 4, 8, 16] }]
fit: { psi0: 1 }
rollout:
  starts: [[0.3, 0], [1.5, 0], [2.8, 0], [0, 2.5], [-2, 1]]
