title: The pendulum in other units
extends: [pendulum, ./adaptive_only.yaml]
fit: { methods: { edmd: null } }
rollout: { horizons: [1], starts: null }
configs:
  rescaled:
    system: ./rescaled_pendulum.ts
    score: { metrics: { original-units: ./original_units.ts } }
