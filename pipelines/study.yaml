# What the study of Tomaz et al. (2026) does on every system. Each system's file extends this one,
# and gives the groups of variants that the methods name.
seeds: [1, 42, 101, 307, 1001, 7789, 13245, 11, 103, 13]
fit:
  preset: paper
  iterations: 100
  restarts: 2
  methods:
    edmd: { predictor: edmd, clusters: 1, variants: global }
    cw-edmd: { predictor: edmd, responsibility: cw, variants: mixtures }
    gmm-edmd: { predictor: edmd, responsibility: gmm, variants: mixtures }
    kmeans-edmd: { predictor: edmd, iterations: 0, restarts: 1, variants: headline }
    cw-edmd-adaptive: { predictor: edmd, preset: adaptive, psi0: null, variants: headline }
    cw-taylor: { predictor: taylor, responsibility: cw, variants: taylor }
    gmm-taylor: { predictor: taylor, responsibility: gmm, variants: taylor }
rollout:
  horizons: [1, 2, 5, 10, 20]
aggregate:
  compare:
    - { method: cw-edmd, against: edmd, match: [degree] }
    - { method: gmm-edmd, against: edmd, match: [degree] }
    - { method: kmeans-edmd, against: edmd, match: [degree] }
    - { method: cw-edmd-adaptive, against: edmd, match: [degree] }
    - { method: cw-edmd-adaptive, against: cw-edmd, match: [degree, clusters] }
    - { method: cw-edmd-adaptive, against: kmeans-edmd, match: [degree, clusters] }
    - { method: cw-edmd, against: gmm-edmd, match: [degree, clusters] }
    - { method: cw-edmd, against: kmeans-edmd, match: [degree, clusters] }
    - { method: cw-taylor, against: gmm-taylor, match: [clusters] }
