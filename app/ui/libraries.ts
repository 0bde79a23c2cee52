// Kept out of deno.json, which every user downloads.

/// <reference lib="dom" />

export { type ComponentChildren, render, type VNode } from "npm:preact@11.3.0";
export { useEffect, useId, useMemo, useRef, useState } from "npm:preact@11.3.0/hooks";
export { default as UPlot } from "npm:uplot@1.6.32";
