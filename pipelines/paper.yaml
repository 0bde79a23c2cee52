title: The whole study of Cluster-Weighted EDMD
include: [paper-pendulum, paper-duffing, paper-lorenz]
aggregate:
  tables:
    regimes:
      published:
        Mismatched: { one-step: { tally: 184/1/7 } }
        Sufficient: { one-step: { tally: 87/0/42 } }
        Per-cluster scarcity: { one-step: { tally: 0/3/0 } }
