// Tables of numbers. Text enters the page through text nodes only.

const ROWS_AT_ONCE = 200;

function element(tag, children = [], className = "") {
  const made = document.createElement(tag);
  made.className = className;
  for (const child of children) made.append(child);
  return made;
}

function formatter({ decimals }) {
  if (decimals === null) return (value) => value ?? "";
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  const { format } = new Intl.NumberFormat("en", digits);
  return (value) => (value === null ? "–" : format(value).replace(/^-(?=[0.]*$)/, "").replace("-", "−"));
}

function showTable(details, columns, most = ROWS_AT_ONCE) {
  const count = columns[0].values.length;
  const formats = columns.map(formatter);
  const isLong = (value) => typeof value === "string" && value.length > 30;
  const kinds = columns.map(({ decimals, values }) =>
    decimals !== null ? "" : values.slice(0, most).some(isLong) ? "text long" : "text",
  );
  const cell = (row) => (column, at) =>
    element("td", [(column.marks[row] ?? "") + formats[at](column.values[row])], kinds[at]);
  const head = element("tr", columns.map((column, at) => element("th", [column.heading], kinds[at])));
  const body = Array.from({ length: Math.min(count, most) }, (_, row) => element("tr", columns.map(cell(row))));
  const table = element("table", [element("thead", [head]), element("tbody", body)], "numbers");
  details.querySelector(".rows").replaceChildren(table);
  const more = details.querySelector(".more");
  more.hidden = count <= most;
  more.textContent = `Show more than ${most.toLocaleString("en")} of ${count.toLocaleString("en")} rows`;
  more.onclick = () => showTable(details, columns, 5 * most);
}

function csvField(value) {
  if (typeof value !== "string") return value ?? "";
  // A spreadsheet would run text that begins like a formula.
  return `"${value.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;
}

function download(name, columns) {
  const rows = columns[0].values.map((_, row) => columns.map((column) => csvField(column.values[row])));
  const lines = [columns.map((column) => column.name), ...rows].map((row) => `${row.join(",")}\r\n`);
  const link = element("a");
  // Excel reads UTF-8 only after a byte order mark.
  link.href = URL.createObjectURL(new Blob(["\ufeff", lines.join("")], { type: "text/csv" }));
  link.download = `${name}.csv`;
  link.click();
  URL.revokeObjectURL(link.href);
}
