title: The double-well Duffing oscillator
extends: ./study.yaml
system: duffing
sample:
  sampler: uniform
  halfWidths: [2, 2]
  n: 4000
  dt: 0.05
  test: { sampler: uniform, halfWidths: [2, 2], n: 1000 }
groups:
  global: [{ degree: [2, 3, 4, 5] }]
  mixtures:
    - { degree: 2, clusters: [2, 4, 8, 16] }
    - { degree: 3, clusters: [2, 4, 8] }
    - { degree: [4, 5], clusters: [2, 4] }
  headline: [{ degree: 3, clusters: 8 }, { degree: [4, 5], clusters: 4 }]
  taylor: [{ clusters: [2, 4, 8, 16] }]
fit: { iterations: 80, psi0: 10 }
rollout:
  starts: [[1.5, 0], [-1.5, 0], [0.3, 0], [-0.3, 0], [0.5, 1.5]]
