# What the three paper-* pipelines share: the variations that are the same on every system, and the
# tables to which each adds rows. Published values are from Tomaz et al. (2026).
configs:
  small-data: { sample: { n: 500 } }
  large-data: { sample: { n: 16000 } }
  heavy-fit: { fit: { iterations: 240, restarts: 5 } }
aggregate:
  tables:
    headline:
      title: CW-EDMD against EDMD of the same degree
      where: { method: cw-edmd, variants: headline }
      against: edmd
      by: system
      total: true
    adaptive:
      title: Preset adaptive against EDMD of the same degree
      where: { method: cw-edmd-adaptive }
      against: edmd
      by: system
      total: true
    regimes:
      title: CW-EDMD against GMM-EDMD, by lift regime
      where: { method: cw-edmd }
      against: gmm-edmd
      metrics: [one-step]
      total: true
    taylor:
      title: CW-Taylor against GMM-Taylor
      where: { method: cw-taylor }
      against: gmm-taylor
      total: true
    kmeans:
      title: CW-EDMD against k-means with local EDMD
      where: { method: cw-edmd, variants: headline }
      against: kmeans-edmd
      total: true
      by: system
