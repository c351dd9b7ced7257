"use strict";
// A function for each type of figure, which returns its ECharts option. Users' text reaches the
// page only as textContent or through a formatter function: never as markup, a template or a key.

const BLUE = "#2166ac";
const RED = "#c0362c";
const INK = "#1d2733";
const SOFT = "#5a6675";
const FAINT = "#e9ecf0";
const PALETTE = [BLUE, "#e08214", "#1a7f4b", "#8a5fb8", "#b5838d", INK];

function element(tag, className, text) {
  return Object.assign(document.createElement(tag), { className, textContent: text ?? "" });
}

function number(value) {
  if (value === null || value === undefined) return "";
  const size = Math.abs(value);
  const text =
    size !== 0 && (size < 1e-4 || size >= 1e7)
      ? Number(value.toPrecision(3)).toExponential().replace("e+", "e")
      : value.toLocaleString("en-US", size >= 100 ? { maximumFractionDigits: 1 } : { maximumSignificantDigits: 3 });
  return text.replaceAll("-", "\u2212");
}

// Long names mostly differ at their ends, so the middle goes.
const shorten = (text, most) => (text.length > most ? text.slice(0, most - 5) + "\u2026" + text.slice(-4) : text);
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const tooltip = (text) => ({ confine: true, formatter: (item) => element("div", "tip", text(item)) });
const zoom = (axis) => ({ type: "inside", [axis]: 0, zoomOnMouseWheel: "ctrl", filterMode: "none" });

function tick(value) {
  const compact = { notation: "compact", maximumSignificantDigits: 6 };
  return Math.abs(value) >= 1e4 ? value.toLocaleString("en-US", compact) : number(value);
}

function valueAxis(name, more) {
  return {
    name, nameLocation: "middle", nameGap: 28, scale: true,
    axisLine: { onZero: false, lineStyle: { color: SOFT } },
    axisLabel: { formatter: tick, hideOverlap: true },
    splitLine: { lineStyle: { color: FAINT } },
    ...more,
  };
}

function nameAxis(names, most, more) {
  return {
    type: "category", data: names.map((_, index) => index),
    axisTick: { show: false }, axisLine: { onZero: false, lineStyle: { color: "#c5cbd3" } },
    ...more,
    axisLabel: { color: SOFT, fontSize: 11, formatter: (index) => shorten(names[index], most), ...more?.axisLabel },
  };
}

function graph({ names, edges, nodes, unsigned = [], frame = edges }, box) {
  const places = layOut(nodes, frame);
  const [width, height] = [0, 1].map((axis) => Math.max(0.5, ...[...places.values()].map((point) => point[axis])));
  const inside = nodes.length <= 100 && nodes.every((node) => names[node].length <= 4);
  const size = Math.min(inside ? 40 : 18, Math.max(3, (inside ? 200 : 110) / Math.sqrt(nodes.length)));
  const margin = nodes.length > 150 ? 24 : inside ? size + 24 : 110;
  const scale = Math.min((box.clientWidth - margin) / width, (box.clientHeight - Math.min(margin, 70)) / height, 170);
  const strongest = largest(frame.map((edge) => edge[2]));
  const thickest = Math.min(7, Math.max(1.2, 70 / Math.sqrt(frame.length)));
  const label = (item) => shorten(names[item.data.node], 16);
  // ECharts snaps a line to an axis when its ends differ by under half a unit.
  const units = 1000;
  const node = (index) => {
    const [x, y] = places.get(index);
    return { id: String(index), node: index, x: x * units, y: y * units };
  };
  const grey = new Set(unsigned);
  const link = ([from, to, weight], index) => {
    const share = Math.abs(weight) / strongest;
    const lineStyle = { color: grey.has(index) ? SOFT : weight > 0 ? BLUE : RED, width: 0.4 + thickest * share, opacity: 0.25 + 0.65 * share };
    return { source: String(from), target: String(to), weight, lineStyle };
  };
  const neighbours = (index) => {
    const own = edges.filter(([from, to]) => from === index || to === index);
    const rows = own.slice(0, 8).map(([from, to, weight]) => `${number(weight)} with ${names[from + to - index]}`);
    return [names[index], ...rows, ...(own.length > 8 ? [`and ${own.length - 8} weaker`] : [])].join("\n");
  };
  // Two unseen corners keep the frame's shape, so that nodes stay round when all lie on a line.
  const corners = [[0, 0], [width, height]].map(([x, y], i) => ({ id: "corner" + i, x: x * units, y: y * units, symbol: "none" }));
  return {
    tooltip: tooltip(({ data, dataType }) =>
      dataType === "edge" ? `${names[data.source]} \u2013 ${names[data.target]}\n${number(data.weight)}` : neighbours(data.node)),
    series: {
      type: "graph", layout: "none", roam: nodes.length > 100, nodeScaleRatio: 0.4,
      left: "center", top: "middle", width: width * scale, height: height * scale, symbolSize: size,
      itemStyle: inside ? { color: "#fff", borderColor: SOFT, borderWidth: 1 } : { color: "#4a5563" },
      label: {
        show: nodes.length <= 150, formatter: label, color: INK, position: inside ? "inside" : "top",
        fontSize: inside ? Math.min(13, size * 0.4) : 11, textBorderColor: "#fff", textBorderWidth: inside ? 0 : 3,
      },
      labelLayout: { hideOverlap: !inside },
      emphasis: { focus: "adjacency", label: { show: true, fontWeight: "bold" } },
      data: [...nodes.map(node), ...corners],
      links: edges.map(link).reverse(),
    },
  };
}

/** Cells are [row, column, value]; `marked` ones are all one colour. A cell is never drawn too small to see. */
function matrix({ names, cells, marked = [], mirrored, signed, unit }, box) {
  const data = cells.flatMap(([row, column, value]) => {
    const cell = [column, row, value, 0];
    return mirrored ? [cell, [row, column, value, 0]] : [cell];
  });
  data.push(...marked.map(([row, column, value]) => [column, row, value, 1]));
  const most = largest(cells.map((cell) => cell[2])) || 1;
  const letters = Math.min(12, names.reduce((longest, name) => Math.max(longest, name.length), 2));
  const labels = 14 + 6.5 * letters;
  const side = Math.min(box.clientWidth - labels - 62, box.clientHeight - labels - 12);
  const left = labels + (box.clientWidth - labels - 62 - side) / 2;
  const every = side / names.length >= 11 ? { interval: 0 } : { hideOverlap: true, lineHeight: 20 };
  const renderItem = (_, api) => {
    const [x, y] = api.coord([api.value(0), api.value(1)]);
    const width = Math.max(3, api.size([1, 1])[0]);
    const shape = { x: x - width / 2, y: y - width / 2, width, height: width };
    return { type: "rect", shape, style: { fill: api.value(3) ? RED : api.visual("color") } };
  };
  const blues = ["#f4f6f9", "#86b3d9", "#3f84c0", BLUE, "#0b3a70"];
  return {
    tooltip: tooltip(({ value }) => `${names[value[1]]} \u2013 ${names[value[0]]}\n${unit} ${number(value[2])}`),
    grid: { left, top: 8, width: side, height: side, show: true, borderColor: "#c5cbd3" },
    xAxis: nameAxis(names, 12, { axisLabel: { rotate: 90, ...every } }),
    yAxis: nameAxis(names, 12, { inverse: true, axisLabel: every }),
    dataZoom: [zoom("xAxisIndex"), zoom("yAxisIndex")],
    visualMap: {
      min: signed ? -most : 0, max: most, dimension: 2, left: left + side + 6, top: 8, itemWidth: 10,
      text: [number(most), number(signed ? -most : 0)], textStyle: { color: SOFT, fontSize: 11 }, hoverLink: false,
      inRange: { color: signed ? ["#7d1410", RED, "#d9644f", "#efa08a", ...blues] : blues },
    },
    series: { type: "custom", renderItem, data: data.reverse(), encode: { x: 0, y: 1 }, clip: true, progressive: 0 },
  };
}

/** Estimates with their intervals, a row for each name. `half` is an interval's half width. */
function intervals({ names, values, half = [], ends, unit }, box) {
  const ranked = names.length > 45;
  box.style.height = ranked ? "" : `${Math.max(180, 70 + names.length * (names.length > 20 ? 15 : 28))}px`;
  const data = values.map((value, row) => [value, row, ...(ends?.[row] ?? [value - (half[row] ?? 0), value + (half[row] ?? 0)])]);
  const renderItem = (_, api) => {
    const at = (dimension) => api.coord(ranked ? [api.value(1), api.value(dimension)] : [api.value(dimension), api.value(1)]);
    const [[cx, cy], [x1, y1], [x2, y2]] = [at(0), at(2), at(3)];
    const color = api.value(0) < 0 ? RED : BLUE;
    const style = { stroke: color, lineWidth: ranked ? 1 : 2, opacity: ranked ? Math.min(0.5, 60 / names.length + 0.1) : 0.6 };
    const dot = { type: "circle", shape: { cx, cy, r: ranked ? 1.8 : 4 }, style: { fill: color } };
    return { type: "group", children: [{ type: "line", shape: { x1, y1, x2, y2 }, style }, dot] };
  };
  const [along, across] = ranked ? ["y", "x"] : ["x", "y"];
  const describe = ({ dataIndex: row }) =>
    `${names[row]}\n${number(values[row])}` + (ends || half[row] ? ` (${number(data[row][2])} to ${number(data[row][3])})` : "");
  return {
    tooltip: tooltip(describe),
    grid: { left: ranked ? 30 : 8, right: 20, top: 12, bottom: ranked ? 10 : 28, containLabel: true },
    [along + "Axis"]: valueAxis(unit, { scale: false, nameGap: ranked ? 36 : 28 }),
    [across + "Axis"]: nameAxis(names, ranked ? 8 : 26, { inverse: !ranked, axisLabel: ranked ? { rotate: 90 } : { interval: 0, color: INK } }),
    dataZoom: ranked ? [zoom("xAxisIndex")] : [],
    series: {
      type: "custom", renderItem, data, encode: { [along]: [0, 2, 3], [across]: 1 }, clip: true, progressive: 0,
      markLine: { silent: true, symbol: "none", label: { show: false }, lineStyle: { color: SOFT }, data: [{ [along + "Axis"]: 0 }] },
    },
  };
}

function panels({ names, titles, values }, box) {
  box.style.height = `${Math.max(180, 70 + names.length * (names.length > 20 ? 15 : 26))}px`;
  const labels = 14 + 6.5 * Math.min(20, names.reduce((longest, name) => Math.max(longest, name.length), 2));
  const width = (box.clientWidth - labels) / titles.length;
  const bar = (value) => ({ value, itemStyle: { color: value < 0 ? RED : BLUE } });
  return {
    tooltip: tooltip(({ dataIndex, seriesIndex, value }) => `${names[dataIndex]}\n${titles[seriesIndex]} ${number(value)}`),
    grid: titles.map((_, at) => ({ left: labels + at * width, width: width - 28, top: 8, bottom: 48 })),
    xAxis: titles.map((title, at) => valueAxis(title, { gridIndex: at, scale: false, splitNumber: 3, nameGap: 28 })),
    yAxis: titles.map((_, at) => nameAxis(names, 20, { gridIndex: at, inverse: true, axisLabel: { show: at === 0, interval: 0, color: INK } })),
    series: values.map((own, at) => ({ type: "bar", xAxisIndex: at, yAxisIndex: at, barMaxWidth: 12, data: own.map(bar) })),
  };
}

/** For an axis of logarithms. ECharts' own log axis jumps from steps of one decade to ten. */
function logTicks(places) {
  const span = places.reduce((a, b) => Math.max(a, b), -Infinity) - places.reduce((a, b) => Math.min(a, b), Infinity);
  const formatter = (place) => tick(Number((10 ** place).toPrecision(span > 0.3 ? 2 : 3)));
  return { minInterval: span > 1.5 ? 1 : 0, axisLabel: { formatter, hideOverlap: true } };
}

/** Curves of [x, y] points. Curves of one name share a colour; `right` ones have their own axis. */
function lines({ x, y, right, curves, mark }) {
  const groups = [...new Set(curves.map((curve) => curve.name))];
  const shown = (axis, value) => value !== null && (!axis.log || value > 0);
  const place = (axis, value) => (axis.log ? Math.log10(value) : value);
  const series = curves.map((curve) => {
    const color = curve.right ? "#9aa5b1" : PALETTE[groups.indexOf(curve.name) % PALETTE.length];
    const up = curve.right ? right : y;
    const points = curve.points.filter((point) => shown(x, point[0]) && shown(up, point[1]));
    const data = points.map((point) => [place(x, point[0]), place(up, point[1]), ...point]);
    return {
      type: "line", name: curve.name, data, encode: { x: 0, y: 1 }, color, yAxisIndex: curve.right ? 1 : 0, z: curve.right ? 1 : 2,
      symbol: "circle", symbolSize: 5, showSymbol: data.length <= 40 && !curve.right && !curve.dashed,
      lineStyle: { width: curves.length > groups.length ? 1 : 1.8, type: curve.dashed ? "dashed" : "solid" },
    };
  });
  if (mark) {
    const label = { formatter: () => mark.name, color: RED };
    series[0].markLine = { silent: true, symbol: "none", precision: 12, label, lineStyle: { color: RED }, data: [{ xAxis: place(x, mark.x) }] };
  }
  const axis = (spec, dimension, more) => {
    const places = series.flatMap((curve) => (curve.yAxisIndex === 0 ? curve.data.map((point) => point[dimension]) : []));
    return valueAxis(spec.name, { ...(spec.log ? logTicks(places) : {}), ...more, ...spec.option });
  };
  const describe = (items) =>
    [`${x.name} ${number(items[0].value[2])}`, ...items.slice(0, 12).map((item) => `${item.seriesName}: ${number(item.value[3])}`)].join("\n");
  return {
    tooltip: { ...tooltip(describe), trigger: "axis" },
    legend: { show: groups.length > 1, bottom: 0, icon: "rect", itemHeight: 3, itemWidth: 14, itemGap: 8 },
    grid: { left: 72, right: right ? 62 : 22, top: 24, bottom: groups.length > 3 ? 88 : groups.length > 1 ? 70 : 46 },
    xAxis: axis(x, 0, { splitLine: { show: false } }),
    yAxis: [axis(y, 1, { nameGap: 56 }), ...(right ? [axis(right, 1, { nameGap: 44, scale: false, minInterval: 1, splitLine: { show: false } })] : [])],
    series,
  };
}

/** Points that should lie on the diagonal. */
function agreement({ x, y, xs, ys }, box) {
  const all = [...xs, ...ys];
  const ends = [all.reduce((a, b) => Math.min(a, b), 0), all.reduce((a, b) => Math.max(a, b), 0)];
  const side = Math.min(box.clientWidth - 90, box.clientHeight - 60);
  return {
    grid: { left: 68, top: 10, width: side, height: side },
    xAxis: valueAxis(x),
    yAxis: valueAxis(y, { nameGap: 50 }),
    series: [
      { type: "line", data: ends.map((end) => [end, end]), symbol: "none", lineStyle: { color: SOFT, width: 1, type: "dashed" } },
      { type: "scatter", data: xs.map((value, i) => [value, ys[i]]), symbolSize: 4, itemStyle: { color: BLUE, opacity: 0.4 }, progressive: 0 },
    ].map((series) => ({ ...series, silent: true })),
  };
}

/** A row of ticks for each name. */
function supports({ names, ticks, x }) {
  const data = ticks.flatMap((row, index) => row.map((tick) => [tick, index]));
  return {
    tooltip: tooltip(({ value }) => `${names[value[1]]}\n${x} ${value[0]}`),
    grid: { left: 8, right: 22, top: 10, bottom: 28, containLabel: true },
    xAxis: valueAxis(x, { scale: false, minInterval: 1 }),
    yAxis: nameAxis(names, 20, { inverse: true }),
    series: { type: "scatter", data, symbol: "rect", symbolSize: [2, 18], color: BLUE },
  };
}

const CHARTS = { graph, matrix, intervals, panels, lines, agreement, supports };
