title: Control with learnt models
include: [./control-pendulum.yaml, ./control-tanks.yaml]
seeds: [1, 42, 101, 307, 1001, 7789, 13245, 11, 103, 13]
fit:
  methods:
    linear: { degree: 1, clusters: 1 }
    edmd: { preset: paper, degree: auto, clusters: 1 }
    cw-edmd: { effort: quick }
aggregate:
  compare:
    - { method: cw-edmd, against: edmd }
    - { method: cw-edmd, against: linear }
  tables:
    loops:
      title: The closed loops, beside the controller on the true equations
      metrics: [control-ratio, control-error]
