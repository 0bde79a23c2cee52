const two = (value) => `${value}`.padStart(2, "0");
const monthIn = (language, month) => (date) =>
  date.toLocaleString(language, { month, timeZone: "UTC" });
const english = monthIn("en", "short");

function form(write) {
  return (seconds) => {
    const date = new Date(1000 * seconds);
    const [y, m, d, h, n, s] = date.toISOString().split(/\D/);
    const twelve = `${two((+h + 11) % 12 + 1)}:${n}:${s} ${h < 12 ? "AM" : "PM"}`;
    return write({ y, m, d, h, n, s, date, seconds, twelve, clock: `${h}:${n}:${s}` });
  };
}

/** Each gives the cells of a time in seconds since 1970. */
export const DATE_FORMS = {
  "ISO": form(({ y, m, d, clock }) => [`${y}-${m}-${d}T${clock}Z`]),
  "day first": form(({ y, m, d, clock }) => [`${d}/${m}/${y} ${clock}`]),
  "month first, with a 12-hour clock": form(({ y, m, d, twelve }) => [`${m}/${d}/${y} ${twelve}`]),
  "dots and a short year": form(({ y, m, d, clock }) => [`${d}.${m}.${y.slice(2)} ${clock}`]),
  "a month's name": form(({ y, d, date, clock }) => [`${d}-${english(date)}-${y} ${clock}`]),
  "a name first": form(({ y, d, date, twelve }) => [`${english(date)} ${d}, ${y} ${twelve}`]),
  "a German name": form((
    { y, d, date, clock },
  ) => [`${d}. ${monthIn("de", "long")(date)} ${y} ${clock}`]),
  "the C library's": form((
    { y, d, date, clock },
  ) => [`${date.toUTCString().slice(0, 3)} ${english(date)} ${d} ${clock} ${y}`]),
  "no marks": form(({ y, m, d, h, n, s }) => [`${y}${m}${d}T${h}${n}${s}`]),
  "digits alone": form(({ y, m, d, h, n, s }) => [`${y}${m}${d}${h}${n}${s}`]),
  "two columns": form(({ y, m, d, clock }) => [`${d}.${m}.${y}`, clock]),
  ...Object.fromEntries(
    ["seconds", "milliseconds", "microseconds", "nanoseconds"].map((unit, k) => [
      `${unit} since 1970`,
      form(({ seconds }) => [`${seconds}${"000".repeat(k)}`]),
    ]),
  ),
};
