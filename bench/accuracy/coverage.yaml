title: Coverage of the 90% interval
extends: [./baselines.yaml, ./adaptive_only.yaml]
score: { metrics: { coverage: ./coverage.ts } }
