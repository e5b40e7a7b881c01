// Figures with sliders. Each figure's own script calls mosbookLive with its description and a
// function printed from the book's sympy expressions; until then the static figure stands.
"use strict";

function mosbookLive(spec, model) {
  const figure = document.getElementById(spec.anchor);
  const setting = Object.fromEntries(spec.sliders.map((s) => [s.name, s.value]));
  const DASHES = ["", "7 4", "2 3", "9 3 2 3"];

  function add(parent, tag, attributes = {}, text = "") {
    const inSvg = tag === "svg" || parent instanceof SVGElement;
    const node = inSvg
      ? document.createElementNS("http://www.w3.org/2000/svg", tag)
      : document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.textContent = text;
    return parent.appendChild(node);
  }

  // Write "V_GS (V)" with a subscript and "10^-3" with a superscript.
  function label(parent, attributes, text) {
    const node = add(parent, "text", attributes);
    for (const part of text.replace(/^-/, "−").split(/([_^][\w−,]+)/)) {
      const shift = { _: "sub", "^": "super" }[part[0]];
      if (shift) add(node, "tspan", { "baseline-shift": shift, "font-size": "75%" }, part.slice(1));
      else add(node, "tspan", {}, part);
    }
  }

  const typed = (v) => (v && (Math.abs(v) >= 1e5 || Math.abs(v) < 1e-3) ? v.toExponential() : `${v}`);
  const raised = (digits) => digits.replace(/./g, (c) => "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".indexOf(c)]);
  const printed = (v) =>
    typed(v).replace(/e\+?(.*)/, (_, power) => `×10${raised(power)}`).replace("-", "−");

  function ticks(axis, most) {
    const [low, high] = [Math.min(axis.low, axis.high), Math.max(axis.low, axis.high)];
    const range = (a, b, step) => {
      const first = Math.ceil(a / step - 1e-9);
      const length = Math.floor(b / step + 1e-9) - first + 1;
      return Array.from({ length }, (_, i) => +((first + i) * step).toPrecision(12));
    };
    if (axis.log && high / low > 200) {
      const step = Math.ceil(Math.log10(high / low) / most);
      return range(Math.log10(low), Math.log10(high), step).map((e) => [10 ** e, `10^${e}`]);
    }
    const round = (e) => [1, 2, 5, 10].map((m) => +(m * 10 ** e).toPrecision(1));
    const values = axis.log
      ? [...new Set(range(Math.log10(low) - 1, Math.log10(high), 1).flatMap(round))]
      : range(low, high, round(Math.floor(Math.log10((high - low) / most))).find(
          (step) => (high - low) / step <= most));
    return values.filter((v) => v >= low && v <= high).map((v) => [v, printed(v)]);
  }

  function curves() {
    const inputs = spec.sliders.map((s) => setting[s.name] * s.scale);
    const points = spec.x.grid.map((x) => model(x * spec.x.scale, ...inputs));
    return spec.curves.map((_, i) => points.map((values) => values[i] / spec.y.scale));
  }

  const panel = add(figure, "div", { class: "mb-live" });
  figure.prepend(panel);
  const alt = figure.querySelector("img").alt;
  const svg = add(panel, "svg", { role: "img", "aria-label": alt });

  function draw() {
    const width = Math.max(280, Math.min(620, panel.clientWidth - 16));
    const box = { left: 62, right: width - 18, top: 10, bottom: Math.max(230, 0.52 * width) };
    const place = (axis, from, to) => (value) => {
      const f = axis.log ? Math.log : (v) => v;
      return from + ((to - from) * (f(value) - f(axis.low))) / (f(axis.high) - f(axis.low));
    };
    const [X, Y] = [place(spec.x, box.left, box.right), place(spec.y, box.bottom, box.top)];
    svg.replaceChildren();
    svg.setAttribute("viewBox", `0 0 ${width} ${box.bottom + 48}`);
    for (const [value, text] of ticks(spec.x, width / 75)) {
      add(svg, "path", { class: "mb-grid", d: `M${X(value)},${box.top}V${box.bottom}` });
      label(svg, { x: X(value), y: box.bottom + 18, "text-anchor": "middle" }, text.replace("-", "−"));
    }
    for (const [value, text] of ticks(spec.y, 7)) {
      add(svg, "path", { class: "mb-grid", d: `M${box.left},${Y(value)}H${box.right}` });
      label(svg, { x: box.left - 6, y: Y(value) + 4, "text-anchor": "end" }, text.replace("-", "−"));
    }
    const middle = { "text-anchor": "middle" };
    label(svg, { ...middle, x: (box.left + box.right) / 2, y: box.bottom + 40 }, spec.x.label);
    label(svg, { ...middle, transform: `translate(14,${box.bottom / 2}) rotate(-90)` }, spec.y.label);
    const [w, h] = [box.right - box.left, box.bottom - box.top];
    const area = { x: box.left, y: box.top, width: w, height: h };
    const clipped = add(svg, "svg", { ...area, viewBox: `${box.left} ${box.top} ${w} ${h}` });
    figure.curves = curves();
    figure.curves.forEach((values, i) => {
      const ys = values.map((value) => Math.max(-1e4, Math.min(1e4, Y(value))));
      const d = ys.map((y, j) =>
        Number.isNaN(y) ? "" : `${j && !Number.isNaN(ys[j - 1]) ? "L" : "M"}${X(spec.x.grid[j])},${y}`);
      add(clipped, "path", { ...pen(i), d: d.join("") });
    });
    add(svg, "rect", { ...area, class: "mb-frame" });
    const flags = spec.sliders.map((s) => `-p ${s.name} ${typed(setting[s.name])}`);
    command.textContent = `papermill ${spec.notebook} out.ipynb ${flags.join(" ")}`;
  }

  const pen = (i) => ({ class: "mb-curve", stroke: spec.colors[i], "stroke-dasharray": DASHES[i % 4] });
  const legend = add(panel, "div", { class: "mb-legend" });
  spec.curves.forEach((name, i) => {
    const entry = add(legend, "span");
    const sample = add(entry, "svg", { viewBox: "0 0 28 10", "aria-hidden": "true" });
    add(sample, "path", { ...pen(i), d: "M0,5H28" });
    for (const part of name.split(/(_[\w,]+)/))
      add(entry, part[0] === "_" ? "sub" : "span", {}, part.replace(/^_/, ""));
  });

  for (const slider of spec.sliders) {
    const [to, from] = slider.log ? [Math.log10, (v) => 10 ** v] : [(v) => v, (v) => v];
    const row = add(panel, "label", { class: "mb-slider" });
    add(row, "span", {}, slider.meaning);
    const limits = { min: to(slider.low), max: to(slider.high), step: "any" };
    const input = add(row, "input", { type: "range", name: slider.name, ...limits });
    const shown = add(row, "span");
    const describe = () => {
      shown.textContent = `${printed(setting[slider.name])} ${slider.unit}`;
      input.setAttribute("aria-valuetext", shown.textContent);
    };
    input.value = to(slider.value);
    input.addEventListener("input", () => {
      const value = +(+from(+input.value).toFixed(12)).toPrecision(3);
      setting[slider.name] = Math.max(slider.low, Math.min(slider.high, value));
      describe();
      draw();
    });
    describe();
  }

  const command = add(panel, "code", { class: "mb-command" });
  figure.spec = spec;
  figure.classList.add("mb-is-live");
  new ResizeObserver(() => requestAnimationFrame(draw)).observe(panel);
  draw();
}

// Keep brackets, punctuation and a value on the same line as the formula that they touch.
addEventListener("DOMContentLoaded", () => {
  for (const maths of document.querySelectorAll("span.math")) {
    const [last, next, parts] = [maths.previousSibling, maths.nextSibling, [maths]];
    if (last instanceof Text && last.data.endsWith("(")) parts.unshift(last.splitText(last.length - 1));
    const tail = next instanceof Text && /^( = [^ ]+|[.,;:)])/.exec(next.data);
    if (tail) parts.push(next.splitText(tail[0].length).previousSibling);
    if (parts.length === 1) continue;
    const group = Object.assign(document.createElement("span"), { className: "mb-together" });
    parts[0].before(group);
    group.append(...parts);
  }
});

// For screen readers: the theme leaves its arrows unnamed, and docutils uses a retired role.
addEventListener("DOMContentLoaded", () => {
  for (const arrow of document.querySelectorAll("summary > .toctree-toggle"))
    arrow.parentNode.setAttribute("aria-label", "Show or hide the sections");
  for (const entry of document.querySelectorAll("[role=doc-biblioentry]"))
    entry.setAttribute("role", "listitem");
});

// Check a reader's answer. It may be typed as 1.3e-11, 1.3×10^-11 or 1,3e-11.
function mosbookMark(typed, value, within) {
  const plain = typed.replace(/[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+/, (raised) => `^${raised.normalize("NFKC")}`)
    .replace(/\s/g, "").replace(/[−–]/g, "-").replace(/^([+-]?)10\^/, (_, sign) => `${sign}1e`)
    .replace(/[x×*·]10(\^|\*\*)/i, "e");
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(plain)) return [false, "Leave out the comma, or write a point."];
  const given = plain ? Number(plain.replace(",", ".")) : NaN;
  if (!Number.isFinite(given)) return [false, "Type a number without its unit, such as 2.5 or 1.3e-11."];
  const near = (guess) => Math.abs(guess - value) <= within * Math.abs(value);
  if (near(given)) return [true, "Right."];
  if (near(-given)) return [false, "Not yet: check the sign."];
  if (near(given * 10 ** Math.round(Math.log10(value / given))))
    return [false, "Not yet: check the unit or the power of ten."];
  return [false, `Not yet: too ${given > value ? "high" : "low"}.`];
}
addEventListener("DOMContentLoaded", () => {
  for (const form of document.querySelectorAll("form.mb-answer")) {
    const [input, output] = [form.querySelector("input"), form.querySelector("output")];
    form.hidden = false;
    input.addEventListener("input", () => (output.textContent = ""));
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const [right, words] = mosbookMark(input.value, +form.dataset.value, +form.dataset.within);
      output.className = right ? "mb-reproduced" : "mb-not-reproduced";
      output.textContent = words;
    });
  }
});

// A link to a verdict, an erratum or a figure's code opens the fold that holds it.
function mosbookReveal() {
  const target = document.getElementById(location.hash.slice(1));
  const inner = target?.closest("details");
  for (let fold = inner; fold; fold = fold.parentElement.closest("details")) fold.open = true;
  (inner?.matches(".mb-aside") ? target : inner)?.scrollIntoView();
}
addEventListener("hashchange", mosbookReveal);
addEventListener("DOMContentLoaded", mosbookReveal);
