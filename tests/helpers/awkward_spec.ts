/**
 * Names that mean something in HTML, LaTeX, Markdown or a spreadsheet, and a method that diverges.
 */
export const AWKWARD_SPEC = String.raw`title: </title><script>alert(1)</script> & Co
system: lorenz
seeds: [1, 2, 3]
sample: { sampler: trajectory, skip: 500, n: 600, dt: 0.01, test: { n: 100 } }
fit:
  preset: paper
  iterations: 8
  methods:
    edmd: { degree: [2, 3], clusters: 1 }
    "=1+1": { degree: 2, clusters: [3, 5] }
    <b>: { responsibility: gmm, degree: 2, clusters: [3, 5] }
    '\input{x} 50% $_#&|"': { predictor: taylor, responsibility: gmm, clusters: 2 }
    a method with a name so long that no figure could hold it, however WIDE it may be: { degree: 4, clusters: 20 }
rollout: { horizons: [1, 5, 20] }
configs:
  ../<i>small: { sample: { n: 300 } }
aggregate:
  compare:
    - { method: "=1+1", against: edmd, match: [degree] }
    - { method: "=1+1", against: <b>, match: [clusters] }
  tables:
    ../up:
      title: <u>Wins</u>
      where: { method: "=1+1" }
      against: edmd
      total: true
      rows: { "[few]": { clusters: 3 }, many: { clusters: 5 } }
      published:
        "[few]": { one-step: { tally: 1/0/1, ratio: 2.5 } }
        many: { one-step: { tally: 2/0/0 } }
`;
