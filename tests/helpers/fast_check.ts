// Kept out of deno.json, which every user downloads.
export { default as fc } from "npm:fast-check@4.11.0";
