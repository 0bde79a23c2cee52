# Removes the methods that the accuracy checks do not need from a built-in pipeline.
fit:
  methods: { cw-edmd: null, gmm-edmd: null, kmeans-edmd: null, cw-taylor: null, gmm-taylor: null }
