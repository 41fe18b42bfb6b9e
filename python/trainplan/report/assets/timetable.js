// A timetable or a pattern, with stations down the side and a column for each train or series.

const TRAINS_A_SHEET = 14;
const sheetMakers = new Map(); // by article
window.onbeforeprint = () => sheetMakers.forEach((make) => make());

function timetableCell(call, isFirst, isLast, minutesOnly) {
  if (!call) return element("td");
  const [arrives, leaves] = [call.arrival, call.departure].map((time) => clock(time).slice(minutesOnly ? -5 : 0, -3));
  if (!call.stop) return element("td", ["|"]);
  if (isLast) return element("td", [arrives]);
  return element("td", [isFirst || Math.floor(call.arrival / 60) === Math.floor(call.departure / 60) ? "" : arrives, element("b", [leaves])]);
}

function timetableColumns({ stations, trains, calls }) {
  const columns = trains.map(([name, type, origin, destination], at) => ({ at, name, type, origin, destination, calls: [] }));
  for (const [run, place, arrival, departure, stop] of calls) {
    columns[run].first ??= place;
    columns[run].last = place;
    columns[run].calls[place] = { arrival, departure, stop };
  }
  for (const column of columns) {
    column.from = stations[column.first] === column.origin ? "" : column.origin;
    column.to = stations[column.last] === column.destination ? "" : column.destination;
  }
  return columns;
}

function timetableSheet({ stations, heading = "Train", minutesOnly = false, footer = [] }, columns) {
  const row = (title, cells, className) => element("tr", [element("th", [title]), ...cells], className);
  const beyond = (title, side) =>
    columns.some((train) => train[side])
      ? [row(title, columns.map((train) => element("td", [train[side]])), "ends")]
      : [];
  const head = row(heading, columns.map(({ name, type }) => element("th", [name, element("small", [type])])));
  const body = stations.map((station, place) =>
    row(station, columns.map(({ calls, first, last, from, to }) =>
      timetableCell(calls[place], place === first && !from, place === last && !to, minutesOnly))),
  );
  const rows = [...beyond("comes from", "from"), ...body, ...beyond("goes on to", "to")];
  const foot = footer.map(([title, cells]) => row(title, columns.map(({ at }) => element("td", [cells[at]]))));
  return element("table", [element("thead", [head]), element("tbody", rows), element("tfoot", foot)], "times");
}

function showTimetable(article, grid) {
  const columns = timetableColumns(grid);
  const box = article.querySelector(".timetable");
  box.replaceChildren(columns.length ? timetableSheet(grid, columns) : "None runs on this route.");
  const more = box.scrollWidth > box.clientWidth;
  article.querySelector(".sideways").textContent = more ? `Scroll sideways for all ${columns.length} ${grid.heading?.toLowerCase() ?? "trains"}.` : "";
  sheetMakers.set(article, () => {
    const sheets = [];
    for (let first = 0; first < columns.length; first += TRAINS_A_SHEET) {
      sheets.push(timetableSheet(grid, columns.slice(first, first + TRAINS_A_SHEET)));
    }
    article.querySelector(".sheets").replaceChildren(...sheets);
  });
  article.querySelector(".print").onclick = () => {
    const alone = (on) => {
      document.body.classList.toggle("timetable-only", on);
      article.classList.toggle("printed", on);
    };
    alone(true);
    window.onafterprint = () => alone(false);
    window.print();
  };
}
