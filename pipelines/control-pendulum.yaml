# The part of control.yaml that swings a pendulum up from rest. The noise is about 1% of the states.
system: driven-pendulum
sample: {
  sampler: trajectory-ensemble,
  steps: 39,
  hold: 5,
  n: 2000,
  dt: 0.1,
  noise: 0.02,
  test: { n: 400 },
}
rollout: { horizons: [1, 3] }
control:
  horizon: 30
  limits: { torque: [-2, 2] }
  start: [0, 0]
  target: { theta: 3.14159265 }
  steps: 150
  noise: 0.02
