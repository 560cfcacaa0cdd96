"use strict";
// The plot that zooms and reads out. It takes the still picture's place on screen; print keeps the still one.

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [1100, 470, 62, 1084, 10, 420];
const COLOUR = { ink: "#1c2430", trace: "#005eb8", overlay: "#803eaa", fail: "#c8281e", grid: "#e2e6ec", back: "#8b9eb6" };

function add(parent, name, attributes = {}, text) {
  const isSvg = name === "svg" || parent instanceof SVGElement;
  const element = isSvg ? document.createElementNS("http://www.w3.org/2000/svg", name) : document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  if (text !== undefined) element.textContent = text;
  return parent.appendChild(element);
}

function ticks([low, high], most) {
  const rough = (high - low) / most, decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => +((first + index) * step).toPrecision(12));
}

function logTicks([low, high]) {
  const all = Array.from({ length: 36 }, (_, index) => +([1, 2, 5][index % 3] * 10 ** (Math.floor(index / 3) - 4)).toPrecision(3));
  return all.filter((value) => value >= low && value <= high);
}

const nearest = (points, x) => points.reduce((best, point) => (Math.abs(point[0] - x) < Math.abs(best[0] - x) ? point : best));
const spans = (points, x, slack) => points[0][0] - slack <= x && x <= points.at(-1)[0] + slack;

class Explorer {
  constructor(figure, index) {
    this.data = JSON.parse(figure.firstElementChild.textContent);
    this.id = `plot-${index}`;
    const bar = add(figure, "div", { class: "tools" });
    for (const view of this.data.views) add(bar, "button", {}, view.title).onclick = () => this.show(view.x, view);
    add(bar, "button", { "aria-label": "Zoom in" }, "+").onclick = () => this.zoom(0.5, (LEFT + RIGHT) / 2);
    add(bar, "button", { "aria-label": "Zoom out" }, "−").onclick = () => this.zoom(2, (LEFT + RIGHT) / 2);
    add(bar, "span", { class: "muted" }, "Drag across a range or scroll to zoom; double-click to reset.");
    const keys = { Level: COLOUR.trace, Limit: COLOUR.ink, "Named band": this.data.lanes.some((lane) => lane.label) && COLOUR.overlay };
    for (const [name, colour] of Object.entries(keys).filter(([, colour]) => colour)) {
      add(add(bar, "span"), "span", { class: "key", style: `color: ${colour}` }).after(name);
    }
    this.svg = add(figure, "svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": "Levels against their limits" });
    this.readout = add(figure, "output", {}, "Point at the plot to read frequency, level, limit and margin.");
    this.listen();
    this.show(this.data.views[0].x, this.data.views[0]);
  }

  listen() {
    const at = (event) => {
      const x = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.svg.getScreenCTM().inverse()).x;
      return Math.min(RIGHT, Math.max(LEFT, x));
    };
    this.svg.onpointerdown = (event) => {
      this.dragFrom = at(event);
      this.svg.setPointerCapture(event.pointerId);
    };
    this.svg.onpointermove = (event) => this.point(at(event));
    this.svg.onpointerup = (event) => {
      const [from, to] = [this.dragFrom ?? at(event), at(event)].sort((a, b) => a - b);
      this.dragFrom = undefined;
      if (to - from > 5) this.show([this.frequency(from), this.frequency(to)]);
    };
    this.svg.ondblclick = () => this.show(this.view.x);
    this.svg.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 0.8 : 1.25, at(event));
    }, { passive: false });
  }

  get isLog() { return this.x[0] > 0 && this.x[1] > this.x[0] * 4; }

  frequency(pixel) {
    const [low, high] = this.x, share = (pixel - LEFT) / (RIGHT - LEFT);
    return this.isLog ? low * (high / low) ** share : low + (high - low) * share;
  }

  across(mhz) {
    const [low, high] = this.x;
    const share = this.isLog ? Math.log(Math.max(mhz, low / 1e3) / low) / Math.log(high / low) : (mhz - low) / (high - low);
    return LEFT + share * (RIGHT - LEFT);
  }

  down(level) {
    const [low, high] = this.view.y;
    return Math.min(BOTTOM, BOTTOM - ((level - low) / (high - low)) * (BOTTOM - TOP));
  }

  zoom(factor, pixel) {
    const edges = this.data.views.flatMap((view) => view.x);
    const [low, high] = [LEFT, RIGHT].map((edge) => this.frequency(pixel + (edge - pixel) * factor));
    this.show([Math.max(low, Math.min(...edges)), Math.min(high, Math.max(...edges))]);
  }

  show(x, view = this.view) {
    if (!(x[1] - x[0] > 1e-4)) return;
    [this.x, this.view] = [x, view];
    this.svg.replaceChildren();
    const area = { x: LEFT, y: TOP, width: RIGHT - LEFT, height: BOTTOM - TOP };
    add(add(this.svg, "clipPath", { id: this.id }), "rect", area);
    const hatch = add(this.svg, "pattern", { id: `${this.id}-hatch`, width: 8, height: 8, patternUnits: "userSpaceOnUse" });
    add(hatch, "path", { d: "M0 8L8 0", stroke: "#b0b9c5" });
    this.plot = add(this.svg, "g", { "clip-path": `url(#${this.id})`, fill: "none" });
    this.drawAxes();
    this.drawData();
    add(this.svg, "rect", { ...area, fill: "none", stroke: "#b0b9c5" });
    this.cursor = add(this.plot, "rect", { ...area, width: 0, fill: COLOUR.ink, opacity: 0.3 });
  }

  drawAxes() {
    const label = (x, y, anchor, text) => add(this.svg, "text", { x, y, "text-anchor": anchor }, text);
    for (const mhz of this.isLog ? logTicks(this.x) : ticks(this.x, 12)) {
      add(this.plot, "path", { d: `M${this.across(mhz)} ${TOP}V${BOTTOM}`, stroke: COLOUR.grid });
      label(this.across(mhz), BOTTOM + 18, "middle", mhz);
    }
    for (const level of ticks(this.view.y, 12)) {
      add(this.plot, "path", { d: `M${LEFT} ${this.down(level)}H${RIGHT}`, stroke: COLOUR.grid });
      label(LEFT - 8, this.down(level) + 4, "end", level);
    }
    label((LEFT + RIGHT) / 2, HEIGHT - 8, "middle", "Frequency, MHz");
    const title = this.data.unit === "dB" ? "Gain, dB" : `${this.data.unit} in each limit's bandwidth`;
    label(-(TOP + BOTTOM) / 2, 14, "middle", title).setAttribute("transform", "rotate(-90)");
  }

  drawData() {
    const stripe = ([low, high], fill, opacity, label) => {
      const [left, right] = [Math.max(0, this.across(low)), Math.min(WIDTH, this.across(high))];
      if (right >= left) add(this.plot, "rect", { x: left - 1, y: TOP, width: right - left + 2, height: BOTTOM, fill, opacity });
      if (label && right - left > 30) add(this.plot, "text", { x: (left + right) / 2, y: TOP + 16, "text-anchor": "middle" }, label);
    };
    const line = (points, stroke, width) => {
      const pixels = points.map((point) => [this.across(point[0]), this.down(point[1])]);
      if (points[0][0] === points.at(-1)[0] && width > 2) [pixels[0][0], pixels.at(-1)[0]] = [pixels[0][0] - 14, pixels[0][0] + 14];
      add(this.plot, "polyline", { points: pixels.join(" "), stroke, "stroke-width": width, "stroke-linejoin": "round" });
    };
    const { lanes, channels, backdrops, unit } = this.data;
    channels.forEach((channel) => stripe(channel, COLOUR.ink, 0.05, unit === "dB" ? "Pass band" : "Channel"));
    for (const lane of lanes) {
      lane.unmeasured.forEach((band) => stripe(band, `url(#${this.id}-hatch)`, 0.7));
      if (lane.label) stripe(lane.parts[0], COLOUR.overlay, 0.07, lane.label);
      for (const trace of lane.traces) {
        trace.forEach((point, index) => {
          if (!point[3] || trace[index - 1]?.[3]) return;
          const end = trace.findIndex((later, at) => at > index && !later[3]);
          stripe([point[0], trace.at(end < 0 ? -1 : end - 1)[0]], COLOUR.fail, 0.15);
        });
      }
    }
    backdrops.filter(({ points }) => points.length).forEach(({ points, per }) => line(points, per ? COLOUR.back : COLOUR.trace, per ? 1 : 1.6));
    const limits = lanes.filter((lane) => !lane.label).flatMap((lane) => lane.limit);
    for (const below of limits) {
      const above = limits.find((other) => other !== below && other[0][0] === below.at(-1)[0]);
      if (above) line([below.at(-1), above[0]], COLOUR.ink, 1);
    }
    for (const lane of lanes) {
      lane.limit.forEach((points) => line(points, lane.label ? COLOUR.overlay : COLOUR.ink, 2.4));
      lane.traces.forEach((points) => line(points, lane.label ? COLOUR.overlay : COLOUR.trace, 1.6));
    }
    lanes.filter((lane) => lane.worst).forEach(({ worst }, index) => {
      const [x, y] = [this.across(worst[0]), this.down(worst[1])];
      add(this.plot, "circle", { cx: x, cy: y, r: 4.5, fill: worst[3] ? COLOUR.fail : COLOUR.ink, stroke: "#fff" });
      add(this.plot, "text", { x, y: y - 9, "text-anchor": "middle" }, `${worst[3] ? "✕ " : ""}${index + 1}`);
    });
  }

  point(pixel) {
    const from = this.dragFrom ?? pixel;
    this.cursor.setAttribute("x", Math.min(from, pixel));
    this.cursor.setAttribute("width", Math.abs(pixel - from) + 1);
    const mhz = this.frequency(pixel), slack = this.frequency(pixel + 3) - mhz, unit = this.data.unit;
    // A narrow spur is a pixel wide, so the worst point within reach of the pointer is the one read.
    const pick = (points) => {
      const close = points.filter((point) => Math.abs(point[0] - mhz) <= slack);
      return close.length ? close.reduce((a, b) => (b[1] - (b[2] ?? 0) > a[1] - (a[2] ?? 0) ? b : a)) : nearest(points, mhz);
    };
    const level = ([at, value], per) => `${at.toFixed(3)} MHz, level ${value.toFixed(2)} ${unit}${per ? ` in ${per}` : ""}`;
    const lines = this.data.lanes.flatMap((lane) => {
      const points = lane.traces.filter((trace) => spans(trace, mhz, slack)).flat();
      if (!points.length) return lane.unmeasured.some(([low, high]) => low <= mhz && mhz <= high) ? [`${lane.id}: not measured at ${mhz.toFixed(3)} MHz`] : [];
      const point = pick(points), limit = point[2];
      const judged = limit === null ? "" : `, limit ${limit.toFixed(2)} ${unit}, margin ${(limit - point[1]).toFixed(2)} dB`;
      return [`${lane.id}: ${level(point, lane.per)}${judged}`];
    });
    const backdrop = this.data.backdrops.find(({ points }) => points.length && spans(points, mhz, 0));
    this.readout.textContent = lines.join("\n") || (backdrop ? `${level(pick(backdrop.points), backdrop.per)}, no limit here` : `${mhz.toFixed(3)} MHz`);
  }
}

document.querySelectorAll(".explorer").forEach((figure, index) => {
  new Explorer(figure, index);
  figure.parentElement.classList.add("explored");
});
