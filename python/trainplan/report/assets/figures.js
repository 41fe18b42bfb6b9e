// Drawing a figure to suit the width that it has.

const WIDTHS_PX = [480, 800]; // where a phone's width ends, and half a page's
const TOOLS = [["toImage"]];
const ZOOM_TOOLS = [["zoom2d", "pan2d", "toImage"]];

const widthClass = (article) => WIDTHS_PX.filter((px) => article.clientWidth >= px).length;
const plotArea = (plot) => plot.querySelector(".nsewdrag").getBoundingClientRect();

async function showFigure(article, { data, layout }, leastWidth, view) {
  const plot = article.querySelector(".plot");
  const narrow = widthClass(article) === 0;
  const { height, margin } = layout;
  layout.width = plot.clientWidth;
  layout.uirevision = view;
  if (narrow) {
    layout.dragmode = false; // a finger on the figure must still scroll the page
    layout.legend.font = { size: 11 };
    delete layout.legend.title;
    margin.r = 8;
    if (layout.yaxis.scaleanchor) layout.height = Math.min(height, layout.width + 120);
  }
  const whole = layout.xaxis.range?.slice();
  await Plotly.react(plot, data, layout, {
    displaylogo: false,
    displayModeBar: narrow ? false : "hover",
    modeBarButtons: layout.dragmode ? ZOOM_TOOLS : TOOLS,
    toImageButtonOptions: { filename: article.id, scale: 2 },
    doubleClick: "reset",
    showTips: false,
  });
  if (narrow && layout.showlegend) {
    // Only a legend that begins left of the plot may be wider than it.
    const { left, width } = plotArea(plot);
    const x = (plot.getBoundingClientRect().left + 12 - left) / width;
    await Plotly.relayout(plot, { "legend.x": x, "legend.xanchor": "left" });
  }
  const area = plotArea(plot);
  const changes = slide(article, whole, area.width / leastWidth);
  // A legend or labels that wrap take room from the plot, whose rows would then collide.
  const lost = layout.height - margin.t - margin.b - area.height;
  if (lost > 8) changes.height = layout.height + lost;
  if (Object.keys(changes).length) await Plotly.relayout(plot, changes);
  if (layout.yaxis.scaleanchor) {
    plot.removeAllListeners("plotly_afterplot");
    plot.on("plotly_afterplot", () => thinOutNames(plot));
    thinOutNames(plot);
  }
}

/** Offer a slider where only a `share` of the x axis fits, and give the change that shows that part. */
function slide(article, whole, share) {
  const slider = article.querySelector(".slider");
  const input = slider.querySelector("input");
  slider.hidden = !(share < 1);
  if (slider.hidden) return {};
  const dated = typeof whole[0] === "string";
  const [low, high] = whole.map((end) => (dated ? Date.parse(`${end.replace(" ", "T")}Z`) : end));
  const part = () => {
    const start = low + input.valueAsNumber * (1 - share) * (high - low);
    const ends = [start, start + share * (high - low)];
    return { "xaxis.range": ends.map((end) => (dated ? new Date(end).toISOString().slice(0, 19) : end)) };
  };
  input.oninput = () => Plotly.relayout(article.querySelector(".plot"), part());
  return part();
}

/** Hide each name on the map that would cover an earlier one or cross the edge. Hovering shows it. */
function thinOutNames(plot) {
  const area = plotArea(plot);
  const names = [...plot.querySelectorAll(".textpoint")].map((name) => [name, name.getBoundingClientRect()]);
  const kept = [];
  for (const [name, box] of names) {
    const inside = box.left >= area.left - 1 && box.right <= area.right + 1 && box.top >= area.top - 1;
    const clear = kept.every((b) => box.left > b.right || box.right < b.left || box.top > b.bottom || box.bottom < b.top);
    name.style.visibility = inside && clear ? "" : "hidden";
    if (inside && clear) kept.push(box);
  }
}
