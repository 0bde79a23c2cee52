title: Noisy trajectories of the three systems
include: [./noisy-pendulum.yaml, ./noisy-duffing.yaml, ./noisy-lorenz.yaml]
seeds: [1, 42, 101, 307, 1001, 7789, 13245, 11, 103, 13]
fit:
  methods:
    edmd: { preset: paper, degree: auto, clusters: 1 }
    cw-edmd: { preset: paper, degree: 3, clusters: 4 }
    adaptive: { refine: false }
    refined: { refine: true, effort: quick }
aggregate:
  compare:
    - { method: refined, against: edmd }
    - { method: adaptive, against: edmd }
    - { method: cw-edmd, against: edmd }
    - { method: refined, against: adaptive }
  tables:
    refined:
      title: The refined model against global EDMD
      where: { method: refined }
      against: edmd
      by: config
      total: true
