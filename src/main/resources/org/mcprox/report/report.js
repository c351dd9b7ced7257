"use strict";
// Builds a section of the page for each figure in the page's data.

function table({ header, rows }) {
  const body = element("table", "");
  const fill = (row, tag, cells) =>
    cells.slice(0, header.length).forEach((cell, column) => {
      const numeric = typeof rows[0]?.[column] !== "string";
      row.append(element(tag, numeric ? "number" : "", typeof cell === "string" ? cell : number(cell)));
    });
  fill(body.insertRow(), "th", header);
  rows.forEach((cells) => fill(body.insertRow(), "td", cells));
  const scroll = element("div", "scroll");
  scroll.append(body);
  return scroll;
}

/** A box that lights up the named node and its neighbours. */
function nodeFinder({ names, nodes }, chart) {
  const input = Object.assign(element("input", ""), { type: "search", placeholder: "Find a node", ariaLabel: "Find a node" });
  input.addEventListener("input", () => {
    const dataIndex = nodes.findIndex((node) => names[node].toLowerCase() === input.value.trim().toLowerCase());
    chart.dispatchAction({ type: "downplay", seriesIndex: 0 });
    for (const type of dataIndex >= 0 ? ["highlight", "showTip"] : ["hideTip"]) {
      chart.dispatchAction({ type, seriesIndex: 0, dataIndex });
    }
  });
  return input;
}

function draw(figure, section) {
  const box = element("div", ["graph", "matrix", "agreement"].includes(figure.type) ? "chart tall" : "chart");
  box.setAttribute("role", "img");
  box.setAttribute("aria-label", figure.title);
  section.append(box);
  const textStyle = { fontFamily: getComputedStyle(box).fontFamily };
  const option = () => ({ animation: false, textStyle, ...CHARTS[figure.type](figure, box) });
  const first = option();
  const chart = echarts.init(box);
  chart.setOption(first);
  if (figure.type === "graph" && figure.nodes.length > 30) section.prepend(nodeFinder(figure, chart));
  let timer;
  new ResizeObserver(() => {
    clearTimeout(timer);
    if (box.clientWidth === chart.getWidth()) return;
    timer = setTimeout(() => {
      chart.resize();
      chart.setOption(option(), true);
    }, 150);
  }).observe(box);
}

for (const figure of JSON.parse(document.getElementById("figures").textContent)) {
  const section = element("section", figure.width);
  section.append(element("h2", "", figure.title), element("p", "caption", figure.caption));
  document.querySelector("main").append(section);
  try {
    if (figure.type === "table") section.append(table(figure));
    else if (figure.type !== "text") draw(figure, section);
    section.dataset.drawn = figure.type;
  } catch (error) {
    section.append(element("p", "banner bad", `This figure could not be drawn: ${error.message}`));
  }
}
