// The browser's side of values.py.

const two = (number) => String(number).padStart(2, "0");
const clock = (time) =>
  `${two(Math.floor(time / 3600))}:${two(Math.floor(time / 60) % 60)}:${two(time % 60)}`;

const OPERATIONS = {
  join: (...parts) => parts.flat(),
  take: (values, positions) => positions.map((at) => values[at]),
  rows: (...columns) => columns[0].map((_, row) => columns.map((column) => column[row])),
  clocks: (times) => times.map((time) => (time === null ? null : clock(time))),
  instants: (times) =>
    times.map((time) =>
      new Date(Date.UTC(2000, 0, 1) + 1000 * time).toISOString().slice(0, 19).replace("T", " "),
    ),
  strokes: (starts, ends, kinds, kind) =>
    kinds.flatMap((its, at) => (its === kind ? [starts[at], ends[at], null] : [])),
};

/** `value` in plain arrays and objects, for a `choice` of day, route, pick and width. `used` notes which matter. */
function resolve(value, arrays, choice, used = new Set()) {
  const done = new Map();
  const walk = (item) => {
    if (item === null || typeof item !== "object") return item;
    if (Array.isArray(item)) return item.map(walk);
    if (!item.$) return Object.fromEntries(Object.entries(item).map(([k, v]) => [k, walk(v)]));
    if (item.$ === "array") return arrays[item.of];
    if (item.$ in choice) {
      used.add(item.$);
      return walk(item.of[choice[item.$]]);
    }
    const key = JSON.stringify(item);
    if (!done.has(key)) done.set(key, OPERATIONS[item.$](...item.of.map(walk)));
    return done.get(key);
  };
  return walk(value);
}

/** The data in a script element, which is compressed where it is large. */
async function unpack(id) {
  const { type, textContent } = document.getElementById(id);
  if (type === "application/json") return JSON.parse(textContent);
  const bytes = Uint8Array.from(atob(textContent), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}
