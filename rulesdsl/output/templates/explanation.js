"use strict";
// Shows one fixing at a time, with its plot and its rows. Text reaches the page only as text nodes.
const { fixings, anchors } = JSON.parse(document.getElementById("data").textContent);
const sections = [...document.querySelectorAll(".fixing")];
const links = [...document.querySelectorAll(".summary a")];
const FATES = ["used", "counted", "consulted", "trimmed", "superseded", "excluded"];
const PAGE = 200;
const SVG_TAGS = ["svg", "line", "circle", "text", "title"];

function make(tag, attributes, ...children) {
  const node = SVG_TAGS.includes(tag) ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  node.append(...children.map((child) => child ?? ""));
  return node;
}

function table(headers, rows) {
  const head = make("thead", {}, make("tr", {}, ...headers.map((name) => make("th", {}, name))));
  return make("div", { class: "scroll" }, make("table", {}, head, make("tbody", {}, ...rows)));
}

// Floats only place the marks; every figure shown comes as text from the engine.
function point(row) {
  const figures = row.plotted.filter((name) => name in row.cells).map((name) => parseFloat(row.cells[name].replaceAll(",", "")));
  const stamp = Object.values(row.cells).find((cell) => /^\d{4}-\d\d-\d\d \d\d:/.test(cell));
  const day = row.cells.date && `${row.cells.date} 00:00:00`;
  return { row, y: figures.reduce((a, b) => a + b, 0) / figures.length, x: Date.parse((stamp ?? day ?? "").replace(" ", "T") + "Z") };
}

function ticks(low, high) {
  const rough = (high - low) / 8, power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].find((factor) => factor * power >= rough) * power;
  const places = Math.min(20, Math.max(0, -Math.floor(Math.log10(step))));
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, n) => ((first + n) * step).toFixed(places));
}

function plot(fixing, holder) {
  const points = fixing.rows.map(point).filter((each) => Number.isFinite(each.y));
  if (!points.length) return;
  const timed = points.every((each) => Number.isFinite(each.x)) && new Set(points.map((each) => each.x)).size > 1;
  if (!timed) points.sort((a, b) => a.y - b.y).forEach((each, rank) => (each.x = rank));
  const level = fixing.value === null ? [] : [parseFloat(fixing.value)];
  const range = (values) => [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  let [low, high] = range([...points.map((each) => each.y), ...level]);
  const margin = (high - low) * 0.08 || Math.abs(high) * 0.01 || 1;
  [low, high] = [low - margin, high + margin];
  const [start, end] = range(points.map((each) => each.x));
  const x = (value) => 90 + (end > start ? (value - start) / (end - start) : 0.5) * 910;
  const y = (value) => 250 - ((value - low) / (high - low)) * 240;
  const svg = make("svg", { viewBox: "0 0 1130 280", role: "img", "aria-label": "The input rows around the fixing" });
  for (const tick of ticks(low, high)) {
    svg.append(make("line", { x1: 75, x2: 1015, y1: y(tick), y2: y(tick), stroke: "#e6e9ee" }));
    svg.append(make("text", { x: 68, y: y(tick) + 4, "text-anchor": "end" }, tick));
  }
  const [from, to] = end - start > 5 * 864e5 ? [0, 10] : end - start > 36e5 ? [5, 16] : [11, 19];
  for (const part of timed ? [0, 0.25, 0.5, 0.75, 1] : [0.5]) {
    const at = start + part * (end - start);
    const text = timed ? new Date(at).toISOString().replace("T", " ").slice(from, to) : "rows, from the lowest to the highest";
    svg.append(make("text", { x: x(at), y: 272, "text-anchor": "middle" }, text));
  }
  for (const each of points.sort((a, b) => FATES.indexOf(b.row.fate) - FATES.indexOf(a.row.fate))) {
    const hint = make("title", {}, `${each.row.input}, line ${each.row.line}: ${each.row.fate}`);
    svg.append(make("circle", { cx: x(each.x), cy: y(each.y), r: points.length > 150 ? 2.6 : 4.5, class: each.row.fate }, hint));
  }
  for (const value of level) {
    svg.append(make("line", { x1: 75, x2: 1015, y1: y(value), y2: y(value), stroke: "#1c2430", "stroke-dasharray": "6 3" }));
    svg.append(make("text", { x: 1020, y: y(value) + 4 }, `fixing ${fixing.value}`));
  }
  const present = FATES.filter((fate) => points.some((each) => each.row.fate === fate));
  const columns = [...new Set(points.map((each) => each.row.plotted.join(" and ")))];
  const meaning = columns.map((names) => (names.includes(" and ") ? `the mean of ${names}` : names)).join(", or ");
  holder.append(
    make("h3", {}, "The inputs around the fixing"),
    make("div", { class: "legend" }, ...present.map((fate) => make("span", { class: `fate ${fate}` }, fate)), make("span", { class: "soft" }, `Each mark is a row: ${meaning}.`)),
    svg,
  );
}

function why([levels, fate, rule, reason]) {
  const name = make("code", {}, rule);
  const linked = Object.hasOwn(anchors, rule) ? make("a", { href: `#${anchors[rule]}` }, name) : name;
  const opening = levels ? make("span", { class: "soft" }, `${levels}: ${fate} `) : "";
  return make("div", {}, opening, fate === "used" && !levels ? "" : linked, " ", reason.replaceAll("`", ""));
}

function rowTables(rows) {
  return [...new Set(rows.map((row) => row.input))].flatMap((input) => {
    const own = rows.filter((row) => row.input === input);
    const columns = [...new Set(own.flatMap((row) => Object.keys(row.cells)))];
    const files = [...new Set(own.map((row) => row.file))];
    const lines = own.map((row) =>
      make("tr", {},
        make("td", {}, files.length > 1 ? `${row.file}:${row.line}` : row.line),
        make("td", { class: `fate ${row.fate}` }, row.fate),
        make("td", { class: "figure" }, row.weight),
        make("td", { class: "why" }, ...row.told.map(why)),
        ...columns.map((name) => make("td", {}, Object.hasOwn(row.cells, name) ? row.cells[name] : ""))));
    return [make("p", { class: "soft" }, files.length > 1 ? input : files[0]), table(["line", "fate", "weight", "why", ...columns], lines)];
  });
}

function listRows(fixing, holder) {
  if (!fixing.rows.length) return;
  const count = (fate) => fixing.rows.filter((row) => row.fate === fate).length;
  const choices = FATES.filter(count).map((fate) => make("option", { value: fate }, `${fate} (${count(fate)})`));
  const fate = make("select", { "aria-label": "Fate" }, make("option", { value: "" }, `every fate (${fixing.rows.length})`), ...choices);
  const search = make("input", { type: "search", placeholder: "Filter by any text", "aria-label": "Filter" });
  const status = make("span", { class: "soft status" }), more = make("button", {}, "Show more"), body = make("div", { class: "listed" });
  let limit = PAGE, behind = null;
  function show() {
    const words = search.value.toLowerCase().split(/\s+/);
    const text = (row) => [row.file, row.line, row.fate, ...row.told.flat(), ...Object.values(row.cells)].join(" ").toLowerCase();
    const found = fixing.rows.filter((row) => (!behind || behind.includes(row.id)) && (!fate.value || row.fate === fate.value) && words.every((word) => text(row).includes(word)));
    status.textContent = `${Math.min(limit, found.length)} of ${found.length} rows${behind ? " behind the chosen term" : ""}`;
    more.hidden = found.length <= limit;
    body.replaceChildren(...rowTables(found.slice(0, limit)));
  }
  fate.oninput = search.oninput = () => { [limit, behind] = [PAGE, null]; show(); };
  more.onclick = () => { limit *= 4; show(); };
  // A term leads back to its rows.
  holder.closest("section").addEventListener("click", ({ target }) => {
    if (!target.dataset.rows) return;
    [behind, fate.value, search.value] = [target.dataset.rows.split(","), "", ""];
    show();
    status.scrollIntoView();
  });
  addEventListener("beforeprint", () => { limit = Infinity; show(); });
  holder.append(make("h3", {}, "Every row, and what became of it"), make("div", { class: "filters" }, fate, search, status), body, more);
  show();
}

function select() {
  const named = sections.findIndex((section) => `#${section.id}` === location.hash);
  // A link to a rule leaves the fixing in view.
  const index = named >= 0 ? named : Math.max(links.findIndex((link) => link.hasAttribute("aria-current")), 0);
  sections.forEach((section, n) => { section.hidden = n !== index; links[n].toggleAttribute("aria-current", n === index); });
  const section = sections[index];
  if (section && !section.dataset.drawn) {
    section.dataset.drawn = "yes";
    plot(fixings[index], section.querySelector(".plot"));
    listRows(fixings[index], section.querySelector(".rows"));
  }
  if (named >= 0) section.scrollIntoView();
}
addEventListener("hashchange", select);
select();
