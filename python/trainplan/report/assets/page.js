// Filling each article from the data, and again whenever a choice or the width changes.

const selectors = { day: document.getElementById("day"), route: document.getElementById("route") };
const articles = [...document.querySelectorAll("article")];
const common = await unpack("data");
const shown = new Map(); // for each article: what it depends on, and the choice that it shows
let routeData = { route: -1 };
let drawing = Promise.resolve();
let latest = 0;

async function show(article, dayAndRoute) {
  const picker = article.querySelector(".picker select");
  const choice = { ...dayAndRoute, pick: picker?.selectedIndex ?? 0, width: widthClass(article) };
  const byRoute = "byRoute" in article.dataset;
  const before = shown.get(article);
  const width = article.clientWidth;
  const same = (name) => before.choice[name] === choice[name];
  if (before?.width === width && [...before.used].every(same)) return;
  if (byRoute && routeData.route !== choice.route) {
    routeData = { route: choice.route, ...(await unpack(`data-${choice.route}`)) };
  }
  const { root, arrays } = byRoute ? routeData : common;
  const contents = root[article.id];
  const used = new Set(byRoute ? ["route"] : []);
  const figure = resolve(contents.figure, arrays, choice, used);
  const drawnFor = new Set(used);
  const table = resolve(contents.table, arrays, choice, used);
  shown.set(article, { choice, used, width });

  const label = (names) =>
    ["route", "day"].filter((name) => names.has(name)).map((name) => ` · ${selectors[name].options[choice[name]].textContent}`).join("");
  const picked = picker?.length === 1 ? ` · ${picker.value}` : ""; // a lone option has no selector
  article.querySelector(".choice").textContent = label(drawnFor) + picked;
  const details = article.querySelector("details");
  if (details) {
    details.querySelector("summary").textContent = `Numbers${used.has("day") && !drawnFor.has("day") ? label(new Set(["day"])) : ""}`;
    details.ontoggle = () => details.open && showTable(details, table);
    details.ontoggle();
    details.querySelector(".download").onclick = () => download(article.id + label(used), table);
  }
  if ("grid" in article.dataset) showTimetable(article, figure.layout);
  else if (figure.data.length) await showFigure(article, figure, contents.leastWidth, `${byRoute && choice.route} ${choice.pick} ${width}`);
}

function refresh() {
  const turn = ++latest;
  const choice = { day: selectors.day?.selectedIndex ?? 0, route: selectors.route?.selectedIndex ?? 0 };
  document.body.dataset.state = "drawing";
  document.body.style.setProperty("--drawn-width", `${document.querySelector("main").clientWidth}px`);
  const distance = (article) => Math.abs(article.getBoundingClientRect().top);
  drawing = drawing.then(async () => {
    for (const article of [...articles].sort((a, b) => distance(a) - distance(b))) {
      if (turn !== latest) return;
      await show(article, choice).catch(console.error);
      await new Promise((resume) => setTimeout(resume)); // let the browser paint
    }
    if (turn === latest) document.body.dataset.state = "ready";
  });
}

for (const selector of document.querySelectorAll("select")) selector.addEventListener("change", refresh);
new ResizeObserver(() => matchMedia("print").matches || refresh()).observe(document.querySelector("nav"));
