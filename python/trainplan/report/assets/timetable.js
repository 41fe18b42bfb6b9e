// The timetable, with stations down the side and a column for each train.

const TRAINS_A_SHEET = 14;

function timetableCell(call, isFirst, isLast) {
  if (!call) return element("td");
  const [arrives, leaves] = [call.arrival, call.departure].map((time) => clock(time).slice(0, -3));
  if (!call.stop) return element("td", ["|"]);
  if (isLast) return element("td", [arrives]);
  return element("td", [isFirst || arrives === leaves ? "" : arrives, element("b", [leaves])]);
}

function timetableColumns({ stations, trains, calls }) {
  const columns = trains.map(([name, type, origin, destination]) => ({ name, type, origin, destination, calls: [] }));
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

function timetableSheet(stations, columns) {
  const row = (heading, cells, className) => element("tr", [element("th", [heading]), ...cells], className);
  const beyond = (heading, side) =>
    columns.some((train) => train[side])
      ? [row(heading, columns.map((train) => element("td", [train[side]])), "ends")]
      : [];
  const head = row("Train", columns.map(({ name, type }) => element("th", [name, element("small", [type])])));
  const body = stations.map((station, place) =>
    row(station, columns.map(({ calls, first, last, from, to }) =>
      timetableCell(calls[place], place === first && !from, place === last && !to))),
  );
  const rows = [...beyond("comes from", "from"), ...body, ...beyond("goes on to", "to")];
  return element("table", [element("thead", [head]), element("tbody", rows)], "times");
}

function showTimetable(article, grid) {
  const columns = timetableColumns(grid);
  const box = article.querySelector(".timetable");
  box.replaceChildren(timetableSheet(grid.stations, columns));
  const more = box.scrollWidth > box.clientWidth;
  article.querySelector(".sideways").textContent = more ? `Scroll sideways for all ${columns.length} trains.` : "";
  window.onbeforeprint = () => {
    const sheets = [];
    for (let first = 0; first < columns.length; first += TRAINS_A_SHEET) {
      sheets.push(timetableSheet(grid.stations, columns.slice(first, first + TRAINS_A_SHEET)));
    }
    article.querySelector(".sheets").replaceChildren(...sheets);
  };
  article.querySelector(".print").onclick = () => {
    document.body.classList.add("timetable-only");
    window.onafterprint = () => document.body.classList.remove("timetable-only");
    window.print();
  };
}
