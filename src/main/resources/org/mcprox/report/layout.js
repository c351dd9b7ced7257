"use strict";
// Places a graph's nodes, the same way every time. Each connected part is laid out so that
// distances on the page match distances along the edges, by stochastic descent on the stress
// (Zheng, Pawar and Goodman, 2018). The parts are then packed in rows.

/** Returns [x, y] for each of `nodes`. An edge is [from, to, weight]; a strong one is short. */
function layOut(nodes, edges) {
  const strongest = edges.reduce((most, edge) => Math.max(most, Math.abs(edge[2])), 0);
  const neighbours = new Map(nodes.map((node) => [node, []]));
  for (const [from, to, weight] of edges) {
    const length = 0.7 + 1.8 * (1 - Math.sqrt(Math.abs(weight) / strongest));
    neighbours.get(from).push([to, length]);
    neighbours.get(to).push([from, length]);
  }
  const parts = connectedParts(nodes, neighbours).map((part) => {
    const points = reduceStress(part.length, shortestPaths(part, neighbours));
    return { part, ...levelled(part.length <= 200 ? spread(points) : points) };
  });
  return pack(parts.sort((a, b) => b.height - a.height || b.width - a.width));
}

function connectedParts(nodes, neighbours) {
  const seen = new Set();
  const parts = [];
  for (const first of nodes) {
    if (seen.has(first)) continue;
    const part = new Set([first]);
    for (const node of part) {
      seen.add(node);
      for (const [next] of neighbours.get(node)) part.add(next);
    }
    parts.push([...part]);
  }
  return parts;
}

function shortestPaths(part, neighbours) {
  const size = part.length;
  const indexOf = new Map(part.map((node, index) => [node, index]));
  const targets = part.map((node) => neighbours.get(node).map(([next]) => indexOf.get(next)));
  const lengths = part.map((node) => neighbours.get(node).map(([, length]) => length));
  const all = new Float32Array(size * size).fill(Infinity);
  const waiting = new Uint8Array(size);
  for (let source = 0; source < size; source++) {
    const distance = all.subarray(source * size, (source + 1) * size);
    distance[source] = 0;
    const queue = [source];
    for (let head = 0; head < queue.length; head++) {
      const node = queue[head];
      waiting[node] = 0;
      for (let k = 0; k < targets[node].length; k++) {
        const next = targets[node][k];
        const through = Math.fround(distance[node] + lengths[node][k]);
        if (through < distance[next]) {
          distance[next] = through;
          if (!waiting[next]) queue.push(next);
          waiting[next] = 1;
        }
      }
    }
  }
  return all;
}

function reduceStress(size, distances) {
  let state = 1;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const x = Float64Array.from({ length: size }, random);
  const y = Float64Array.from({ length: size }, random);
  const order = Int32Array.from({ length: size }, (_, index) => index);
  const longest = distances.reduce((most, distance) => Math.max(most, distance), 1);
  const passes = size > 500 ? 12 : 60;
  for (let pass = 0; pass < passes; pass++) {
    const step = longest ** 2 * (0.02 / longest ** 2) ** (pass / (passes - 1));
    for (let i = size - 1; i > 0; i--) {
      const j = Math.floor(random() * (i + 1));
      [order[i], order[j]] = [order[j], order[i]];
    }
    for (let i = 0; i < size; i++) {
      const a = order[i];
      for (let j = 0; j < i; j++) {
        const b = order[j];
        const wanted = distances[a * size + b];
        const dx = x[a] - x[b];
        const dy = y[a] - y[b];
        const apart = Math.sqrt(dx * dx + dy * dy) || 1e-9;
        const move = (Math.min(1, step / (wanted * wanted)) * (apart - wanted)) / (2 * apart);
        x[a] -= move * dx;
        y[a] -= move * dy;
        x[b] += move * dx;
        y[b] += move * dy;
      }
    }
  }
  return Array.from(x, (_, index) => [x[index], y[index]]);
}

/** Pushes apart the nodes of a small graph that are so close that their labels would collide. */
function spread(points) {
  const extent = Math.max(...points.map(([x, y]) => Math.hypot(x - points[0][0], y - points[0][1])));
  const least = Math.min(0.7, (0.7 * extent) / Math.sqrt(points.length));
  for (let pass = 0; pass < 30; pass++) {
    points.forEach((a, i) => {
      for (const b of points.slice(0, i)) {
        const [dx, dy] = [a[0] - b[0], a[1] - b[1]];
        const push = Math.max(0, least / (Math.hypot(dx, dy) || 1e-9) - 1) / 4;
        [a[0], a[1], b[0], b[1]] = [a[0] + push * dx, a[1] + push * dy, b[0] - push * dx, b[1] - push * dy];
      }
    });
  }
  return points;
}

/** Turns the points so that their box is as near a square as can be, and moves it to 0, 0. */
function levelled(points) {
  let best = null;
  for (let turn = 0; turn < 36; turn++) {
    const [cos, sin] = [Math.cos((turn * Math.PI) / 36), Math.sin((turn * Math.PI) / 36)];
    const xs = points.map(([x, y]) => cos * x - sin * y);
    const ys = points.map(([x, y]) => sin * x + cos * y);
    const [left, top] = [Math.min(...xs), Math.min(...ys)];
    const [width, height] = [Math.max(...xs) - left, Math.max(...ys) - top];
    const cost = points.length > 3 ? Math.max(width, 1.1 * height) : height;
    if (best === null || cost < best.cost) {
      best = { cost, width, height, points: xs.map((x, index) => [x - left, ys[index] - top]) };
    }
  }
  return best;
}

function pack(parts) {
  const gap = 0.8;
  const area = parts.reduce((sum, box) => sum + (box.width + gap) * (box.height + gap), 0);
  const rowWidth = Math.max(Math.sqrt(area) - gap, ...parts.map((box) => box.width));
  const places = new Map();
  let [left, top, bottom] = [0, 0, 0];
  for (const box of parts) {
    if (left > 0 && left + box.width > rowWidth) [left, top] = [0, bottom + gap];
    box.part.forEach((node, i) => places.set(node, [left + box.points[i][0], top + box.points[i][1]]));
    left += box.width + gap;
    bottom = Math.max(bottom, top + box.height);
  }
  return places;
}
