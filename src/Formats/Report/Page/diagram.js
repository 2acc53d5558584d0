// The one-line diagram, on a canvas so that thousands of elements stay quick.
"use strict";

const INK = "#39434e",
  CHOSEN = "#d55e00";

// Each is drawn around the origin, along the x axis, with a radius of 1.
const SYMBOLS = {
  breaker: (pen, open) => shape(pen, open ? "#fff" : INK, () => pen.rect(-0.8, -0.8, 1.6, 1.6)),
  recloser: (pen, open) => {
    shape(pen, "#fff", () => pen.rect(-1, -1, 2, 2));
    shape(pen, open ? "#fff" : INK, () => pen.arc(0, 0, 0.5, 0, 7));
  },
  fuse: pen =>
    shape(pen, "#fff", () => {
      pen.rect(-1.2, -0.5, 2.4, 1);
      pen.moveTo(-1.2, 0);
      pen.lineTo(1.2, 0);
    }),
  switch: (pen, open) => {
    pen.fillStyle = "#fff";
    pen.fillRect(-1, -0.4, 2, 0.8);
    shape(pen, null, () => {
      pen.moveTo(-1, 0);
      pen.lineTo(1, open ? -1.3 : -0.35);
    });
    for (const x of [-1, 1]) shape(pen, open ? "#fff" : INK, () => pen.arc(x, 0, 0.28, 0, 7));
  },
  transformer: pen => {
    for (const fill of ["#fff", null]) for (const x of [-0.55, 0.55]) shape(pen, fill, () => pen.arc(x, 0, 0.9, 0, 7));
  },
  source: pen => {
    shape(pen, "#fff", () => pen.arc(0, 0, 1.5, 0, 7));
    shape(pen, null, () => {
      pen.moveTo(-0.9, 0);
      pen.bezierCurveTo(-0.2, -1.6, 0.2, 1.6, 0.9, 0);
    });
  },
  generator: pen => {
    shape(pen, "#fff", () => pen.arc(0, 0, 1.3, 0, 7));
    shape(pen, null, () => {
      pen.arc(0, 0, 0.65, -0.8, 0, true);
      pen.lineTo(0.1, 0);
    });
  },
  bus: pen => shape(pen, INK, () => pen.rect(-0.25, -1.7, 0.5, 3.4)),
  other: pen => shape(pen, "#fff", () => pen.rect(-1, -0.6, 2, 1.2)),
};

function shape(pen, fill, trace) {
  pen.beginPath();
  trace();
  if (fill) {
    pen.fillStyle = fill;
    pen.fill();
  }
  pen.stroke();
}

class Diagram {
  // `onPick` gets { element } or { load }, each by its place in the list, or nothing.
  constructor(canvas, network, loads, onPick) {
    Object.assign(this, { canvas, network, loads, lanes: 0, drawn: new Map(), picked: {}, colourOf: () => "#fff" });
    this.routes = network.elements.map(element => this.route(element));
    this.listen(onPick);
    new ResizeObserver(() => this.fit()).observe(canvas);
  }

  // The points of an element's line, and where its symbol stands and at what angle.
  route({ kind, ends, chord }) {
    const [a, b] = ends.map(node => this.network.nodes[node]);
    const offset = { source: [-30, 0], generator: [-14, 17], bus: [0, 0] }[kind];
    if (offset) {
      const at = [a[0] + offset[0], a[1] + offset[1]];
      return { points: [a, at], at, angle: 0 };
    }
    const middle = (p, q) => ({
      at: [(p[0] + q[0]) / 2, (p[1] + q[1]) / 2],
      angle: Math.atan2(q[1] - p[1], q[0] - p[0]),
    });
    if (this.network.isMap) {
      // Lines between the same two nodes bend apart.
      const pair = `${Math.min(...ends)} ${Math.max(...ends)}`,
        twins = this.drawn.get(pair) ?? 0,
        { at, angle } = middle(a, b);
      this.drawn.set(pair, twins + 1);
      const bend = [at[0] + 18 * twins * Math.sin(angle), at[1] - 18 * twins * Math.cos(angle)];
      return { points: twins ? [a, bend, b] : [a, b], at: bend, angle };
    }
    if (!chord) return { points: [a, [a[0], b[1]], b], ...middle([a[0], b[1]], b) };
    // A tie or a loop leaves just under its rows, and changes row in a lane of its own to the right of the tree.
    const gap = 11 + 2 * (this.lanes % 3),
      [p, q] = [a, b].map(([x, y]) => [x + gap, y + gap]);
    if (a[1] === b[1]) return { points: [a, p, [b[0] - gap, q[1]], b], ...middle(p, [b[0] - gap, q[1]]) };
    const isPassed = ([, y]) => (y - a[1]) * (y - b[1]) <= 0;
    const lane =
      [...this.network.nodes, ...this.network.loadPlaces].filter(isPassed).reduce((most, [x]) => Math.max(most, x), 0) +
      85 +
      40 * (this.lanes++ % 12);
    return { points: [a, p, [lane, p[1]], [lane, q[1]], q, b], ...middle([lane, p[1]], [lane, q[1]]) };
  }

  screen([x, y]) {
    return [x * this.scale + this.left, y * this.scale + this.top];
  }

  fit() {
    const points = [...this.routes.flatMap(route => route.points), ...this.network.loadPlaces];
    const span = i =>
      points.reduce(([low, high], point) => [Math.min(low, point[i]), Math.max(high, point[i])], [Infinity, -Infinity]);
    const [[left, right], [top, bottom]] = [span(0), span(1)],
      { clientWidth: width, clientHeight: height } = this.canvas;
    this.scale = Math.min(2.4, (width - 100) / (right - left + 1), (height - 100) / (bottom - top + 1));
    this.left = (width - 30 - (left + right) * this.scale) / 2;
    this.top = (height - 20 - (top + bottom) * this.scale) / 2;
    this.draw();
  }

  zoom(factor, x = this.canvas.clientWidth / 2, y = this.canvas.clientHeight / 2) {
    [this.scale, this.left, this.top] = [
      this.scale * factor,
      x - (x - this.left) * factor,
      y - (y - this.top) * factor,
    ];
    this.redraw();
  }

  redraw() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.draw();
    });
  }

  listen(onPick) {
    const canvas = this.canvas;
    let moved = null;
    canvas.onpointerdown = event => {
      moved = 0;
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = event => {
      if (moved === null) return;
      moved += Math.abs(event.movementX) + Math.abs(event.movementY);
      this.left += event.movementX;
      this.top += event.movementY;
      this.redraw();
    };
    canvas.onpointerup = event => {
      if (moved !== null && moved < 5) onPick(this.nearest(event.offsetX, event.offsetY));
      moved = null;
    };
    canvas.onpointercancel = () => {
      moved = null;
    };
    canvas.onwheel = event => {
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 1.25 : 0.8, event.offsetX, event.offsetY);
    };
  }

  // Loads and symbols count as a little nearer than the lines that run through them.
  nearest(x, y) {
    let best = {},
      least = 12;
    const offer = (distance, what) => {
      if (distance < least) [least, best] = [distance, what];
    };
    const from = point => {
      const [px, py] = this.screen(point);
      return Math.hypot(px - x, py - y);
    };
    this.network.loadPlaces.forEach((place, load) => offer(from(place) - this.size, { load }));
    this.routes.forEach(({ points, at }, element) => {
      if (SYMBOLS[this.network.elements[element].kind]) offer(from(at) - this.size, { element });
      for (let i = 1; i < points.length; i++) {
        const [ax, ay] = this.screen(points[i - 1]),
          [bx, by] = this.screen(points[i]),
          [dx, dy] = [bx - ax, by - ay];
        const t = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1)));
        offer(Math.hypot(ax + t * dx - x, ay + t * dy - y), { element });
      }
    });
    return best;
  }

  draw() {
    const {
        canvas,
        network: { elements, nodes, loadNodes, loadPlaces, isMap },
      } = this,
      { clientWidth: width, clientHeight: height } = canvas;
    if (!width || !this.scale) return;
    [canvas.width, canvas.height] = [2 * width, 2 * height];
    const pen = canvas.getContext("2d"),
      size = (this.size = Math.max(2.5, Math.min(8, 7 * this.scale))),
      labels = [],
      taken = [];
    const isSeen = ([x, y]) => x > -20 && y > -20 && x < width + 20 && y < height + 20;
    pen.scale(2, 2);
    pen.fillStyle = "#fff";
    pen.fillRect(0, 0, width, height);
    const line = (points, colour, thickness, dashes = []) => {
      Object.assign(pen, { strokeStyle: colour, lineWidth: thickness });
      pen.setLineDash(dashes);
      shape(pen, null, () => points.forEach(point => pen.lineTo(...this.screen(point))));
      pen.setLineDash([]);
    };
    loadPlaces.forEach((place, i) =>
      line(
        isMap ? [nodes[loadNodes[i]], place] : [nodes[loadNodes[i]], [nodes[loadNodes[i]][0], place[1]], place],
        INK,
        1,
      ),
    );
    elements.forEach(({ open }, i) => {
      const colour = this.lineColourOf?.(i),
        thickness = (size > 4 ? 1.4 : 1) * (colour ? 3 : 1);
      line(this.routes[i].points, colour ?? INK, thickness, open ? [5, 4] : []);
    });
    if (size > 4) {
      pen.fillStyle = INK;
      for (const [x, y] of elements
        .filter(each => each.chord)
        .flatMap(each => each.ends)
        .map(node => this.screen(nodes[node])))
        pen.fillRect(x - 2.5, y - 2.5, 5, 5);
    }
    if (this.picked.element !== undefined) line(this.routes[this.picked.element].points, CHOSEN, 4);
    elements.forEach(({ id, kind, open, leadsTo }, i) => {
      const at = this.screen(this.routes[i].at),
        isPicked = i === this.picked.element;
      if (!isSeen(at)) return;
      // From afar, a large network's thousands of transformers would hide its loads.
      if (SYMBOLS[kind] && (this.scale > 0.25 || isPicked || kind !== "transformer" || elements.length < 500)) {
        const radius = kind === "source" ? Math.max(size, 5) : size;
        this.symbol(pen, kind, open, at, this.routes[i].angle, radius, isPicked ? CHOSEN : INK);
        taken.push([at[0] - radius, at[1] - radius, 2 * radius, 2 * radius]);
      }
      if (isPicked || kind === "source" || (this.scale > 0.45 && !/\.(from|to)$/.test(id)))
        labels.push({
          id: leadsTo ? `${id}, to ${leadsTo}` : id,
          x: at[0],
          y: at[1] - (kind === "line" ? 9 : kind === "source" ? 19 : size + 7),
          centred: true,
          rank: isPicked ? 0 : 2,
        });
    });
    loadPlaces.forEach((place, i) => {
      const [x, y] = this.screen(place),
        isPicked = i === this.picked.load,
        r = size * (isPicked ? 1.6 : 1.2);
      if (!isSeen([x, y])) return;
      Object.assign(pen, { strokeStyle: isPicked ? CHOSEN : INK, lineWidth: isPicked ? 3 : size > 3 ? 1 : 0.3 });
      shape(pen, this.colourOf(i), () => {
        pen.moveTo(x - r, y - r);
        pen.lineTo(x + r, y);
        pen.lineTo(x - r, y + r);
        pen.closePath();
      });
      taken.push([x - r, y - r, 2 * r, 2 * r]);
      if (isPicked || this.scale > 0.25) labels.push({ id: this.loads[i].id, x: x + r + 3, y, rank: isPicked ? 0 : 1 });
    });
    drawMarks(this, pen, labels);
    this.label(pen, labels, taken);
    this.key(pen, width, height);
  }

  symbol(pen, kind, open, [x, y], angle, radius, colour) {
    pen.save();
    pen.translate(x, y);
    pen.rotate(angle);
    pen.scale(radius, radius);
    Object.assign(pen, { strokeStyle: colour, lineWidth: (colour === INK ? Math.min(1.3, radius / 3) : 2.5) / radius });
    SYMBOLS[kind](pen, open);
    pen.restore();
  }

  // A label that would cover a symbol or another label waits until there is room.
  label(pen, labels, taken) {
    Object.assign(pen, {
      font: "11px system-ui, sans-serif",
      textBaseline: "middle",
      strokeStyle: "#fff",
      lineWidth: 3,
      lineJoin: "round",
    });
    for (const { id, x, y, centred, rank } of labels.sort((a, b) => a.rank - b.rank).slice(0, 600)) {
      const width = pen.measureText(id).width,
        left = centred ? x - width / 2 : x;
      if (
        rank > 0 &&
        taken.some(([tx, ty, tw, th]) => left < tx + tw && tx < left + width && y - 5 < ty + th && ty < y + 5)
      )
        continue;
      taken.push([left - 2, y - 6, width + 4, 12]);
      pen.fillStyle = rank < 2 ? "#1c2530" : "#566270";
      pen.strokeText(id, left, y);
      pen.fillText(id, left, y);
    }
  }

  key(pen, width, height) {
    const kinds = [
      ...new Set(
        this.network.elements.filter(each => SYMBOLS[each.kind]).map(each => (each.open ? "open " : "") + each.kind),
      ),
    ];
    let [x, row] = [18, 0];
    const places = kinds.map(name => {
      const span = 42 + pen.measureText(name).width;
      if (x + span > width + 20) [x, row] = [18, row + 1];
      return [(x += span) - span, row];
    });
    const top = height - 22 * (row + 1) - 4;
    pen.fillStyle = "#fff";
    pen.fillRect(0, top, width, height);
    kinds.forEach((name, i) => {
      const [left, y] = [places[i][0], top + 12 + 22 * places[i][1]];
      this.symbol(pen, name.split(" ").at(-1), name.startsWith("open"), [left, y], 0, 6, INK);
      pen.fillStyle = "#566270";
      pen.fillText(name, left + 14, y);
    });
  }
}
