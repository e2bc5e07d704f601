"use strict";
const table = JSON.parse(document.getElementById("data").textContent);
const situations = Object.keys(table.situations);
const MARKS = { safe: "", residual: "▲ ", unsafe: "✕ " };
const PLOTS = {
  speed_mps: "Speed, m/s",
  accel_mps2: "Acceleration, m/s²",
  lateral_mps2: "Lateral acceleration, m/s²",
  throttle: "Throttle, fraction",
  braking_mps2: "Braking asked of the car, m/s²",
  wheel_angle_deg: "Steering wheel, deg",
};
const SVG_TAGS = ["svg", "line", "polyline", "text"];

// Children are appended as nodes or as text, never as markup.
function make(tag, attributes, ...children) {
  const node = SVG_TAGS.includes(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const row = (tag, cells) => make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));
const seconds = (value) => (value === null ? "none" : `${value.toFixed(2)} s`);

function groupBy(items, key) {
  const groups = new Map();
  for (const item of items) groups.set(key(item), [...(groups.get(key(item)) ?? []), item]);
  return groups;
}

function plot(name, run, baseline) {
  const [width, height, left, top, bottom] = [330, 170, 42, 24, 20];
  const values = [...run.plot[name], ...baseline.plot[name]];
  const margin = Math.max(0.1, (Math.max(...values) - Math.min(...values)) / 20);
  const [low, high] = [Math.min(...values) - margin, Math.max(...values) + margin];
  const end = Math.round(baseline.plot.time_s.at(-1));
  const x = (time) => left + ((width - left - 12) * time) / end;
  const y = (value) => top + ((height - top - bottom) * (high - value)) / (high - low);
  const curve = (source, kind) =>
    make("polyline", { class: kind, points: source.time_s.map((time, i) => `${x(time)},${y(source[name][i])}`).join(" ") });
  const mark = (time, kind) => make("line", { class: kind, x1: x(time), x2: x(time), y1: top, y2: height - bottom });
  const svg = make("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": PLOTS[name] });
  svg.append(make("text", { class: "title", x: left, y: 14 }, PLOTS[name]));
  for (const value of new Set([low + margin, (low + high) / 2, high - margin].map((each) => +each.toFixed(2)))) {
    svg.append(make("line", { x1: left, x2: x(end), y1: y(value), y2: y(value) }));
    svg.append(make("text", { x: left - 4, y: y(value) + 4, "text-anchor": "end" }, +value.toPrecision(3)));
  }
  for (let time = 0; time <= end; time++) {
    svg.append(make("text", { x: x(time), y: height - 4, "text-anchor": "middle" }, `${time} s`));
  }
  if (run.time_to_react_s !== null) svg.append(mark(run.time_to_react_s, "reaction"));
  svg.append(...run.plot.chimes_s.map((time) => mark(time, "chime")), curve(baseline.plot, "baseline"), curve(run.plot, "run"));
  return svg;
}

function open(run) {
  const baseline = table.runs.find((each) => each.part === "none" && each.situation === run.situation);
  const findings = run.findings.map((finding) =>
    make(
      "p",
      { class: `finding ${finding.residual ? "residual" : "unsafe"}` },
      `From ${seconds(finding.time_s)}: ${table.criteria[finding.hazard]} ${finding.residual ?? ""}`,
    ),
  );
  const figures = {
    "Time to react": seconds(run.time_to_react_s),
    "Time to chime": seconds(run.time_to_chime_s),
    "Peak acceleration": `${run.peak_accel_mps2} m/s²`,
    "Peak deceleration": `${run.peak_decel_mps2} m/s²`,
    "Peak lateral": `${run.peak_lateral_accel_mps2} m/s²`,
    Strayed: `${run.strayed_m} m`,
    "Off the path": `${run.off_path_m} m`,
  };
  document.getElementById("details").replaceChildren(
    make("h2", {}, `${run.fault} · ${run.situation} `, make("small", { class: `key ${run.verdict}` }, run.verdict)),
    make("p", {}, run.cause ? `Reaction: ${run.reaction}, for ${run.cause}. ${run.detail}` : "The supervisor's mode did not change."),
    ...findings,
    make("table", { class: "list" }, row("th", Object.keys(figures)), row("td", Object.values(figures))),
    make("div", { class: "plots" }, ...Object.keys(PLOTS).map((name) => plot(name, run, baseline))),
    make(
      "p",
      { class: "caption" },
      "The fault comes at 0 s. Dashed is the same drive without it; green is the reaction, and orange a chime. " +
        "A run ends early once the car is held, or when a warned driver would have taken over.",
    ),
  );
  document.getElementById("run").showModal();
}

function cell(run) {
  const reaction = run.time_to_react_s === null ? "no reaction" : `${run.reaction} ${seconds(run.time_to_react_s)}`;
  const button = make("button", { class: run.verdict, title: run.cause ?? run.verdict }, MARKS[run.verdict] + reaction);
  button.addEventListener("click", () => open(run));
  return make("td", {}, button);
}

function drawMatrix() {
  const headings = situations.map((name) => make("th", {}, name, make("small", {}, table.situations[name])));
  const body = make("tbody", {});
  for (const [part, runs] of groupBy(table.runs, (run) => run.part)) {
    if (part !== "none") body.append(make("tr", {}, make("th", { colspan: situations.length + 1 }, part)));
    for (const [fault, cells] of groupBy(runs, (run) => run.fault)) {
      body.append(make("tr", {}, make("th", { scope: "row" }, fault), ...cells.map(cell)));
    }
  }
  document.getElementById("matrix").append(make("thead", {}, make("tr", {}, make("th", {}, "Fault"), ...headings)), body);
}

function drawResiduals() {
  const rows = [row("th", ["Fault", "Situations", "Why it cannot be prevented", "Slowest warning"])];
  const residual = table.runs.filter((run) => run.verdict === "residual");
  for (const runs of groupBy(residual, (run) => `${run.fault} ${run.time_to_chime_s === null}`).values()) {
    const reasons = new Set(runs.flatMap((run) => run.findings.map((finding) => finding.residual)));
    const chimes = runs.map((run) => run.time_to_chime_s);
    const slowest = seconds(chimes.includes(null) ? null : Math.max(...chimes));
    rows.push(row("td", [runs[0].fault, runs.map((run) => run.situation).join(", "), [...reasons].join(" "), slowest]));
  }
  document.getElementById("residuals").append(...rows);
}

const { safe, residual, unsafe } = table.counts;
const verdict = document.getElementById("verdict");
verdict.className = unsafe ? "unsafe" : "safe";
verdict.textContent = `${table.runs.length} runs on firmware ${table.firmware}: ${unsafe} unsafe, ${residual} with a residual risk, ${safe} safe.`;
drawMatrix();
drawResiduals();
document.getElementById("criteria").append(row("th", ["Hazard", "Criterion"]), ...Object.entries(table.criteria).map((pair) => row("td", pair)));
document.body.dataset.drawn = "yes";
