export const CREDIT =
  "The method is Cluster-Weighted EDMD, by Tomaz, Rosenblatt, Kicis, Jones and de Lucena (2026).";
