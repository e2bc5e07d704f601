// Draws the plots. Every label in the data is escaped already.
"use strict";

const timeline = document.getElementById("timeline");

const GREEN = "#3d9a68", AMBER = "#e9a93a", RED = "#cf4a41", BLUE = "#3d78d1", GREY = "#e3e8ee", INK = "#1c2733";
const STATES_BY_COLOUR = {
  [GREEN]: ["engaged", "enabled", "active", "confirmed", "on", "armed", "driving"],
  "#a9d8bd": ["engaging", "enabling", "clearing", "sending", "pending", "requested", "cancelling", "resuming"],
  [AMBER]: ["stopping", "stop", "warned", "sounding", "by_kit", "by_timeout", "by_alert", "unconfirmed",
    "all_enabled", "brake_alone", "brake_for_driver", "continued", "barred", "steering_stop", "taken_over", "refusing", "shut_out"],
  "#f3d391": ["holding"],
  [BLUE]: ["overridden", "taken", "repeating"],
  [RED]: ["faulted", "fault", "tripped", "braking", "timed_out", "dropped", "astray", "rejected", "unheard", "preempted", "emergency"],
  "#c3ccd6": ["offline", "silent"],
};
const CURVES = [
  { signal: "asked_deg", name: "asked", unit: "deg", axis: "y", line: { color: "#e08a12", width: 1.6, dash: "dot" } },
  { signal: "allowed_deg", name: "allowed", unit: "deg", axis: "y", line: { color: GREEN, width: 2.6 } },
  { signal: "measured_deg", name: "measured", unit: "deg", axis: "y", line: { color: INK, width: 1.2 } },
  { signal: "speed_mps", name: "speed", unit: "m/s", axis: "y2", line: { color: BLUE, width: 1.6 } },
  { signal: "brake_mps2", name: "brake", unit: "m/s²", axis: "y3", line: { color: RED, width: 1.6 } },
];
const LANE_PX = 23;
const MAX_MARKED = 60;

const colourOf = (state) => Object.keys(STATES_BY_COLOUR).find((c) => STATES_BY_COLOUR[c].includes(state)) ?? GREY;

function curves(signals, zero = 0) {
  return CURVES.filter(({ signal }) => signals[signal]?.[1].some((y) => y !== null)).map((curve) => ({
    type: "scatter", mode: "lines", name: curve.name, yaxis: curve.axis, line: curve.line,
    x: signals[curve.signal][0].map((t) => t - zero), y: signals[curve.signal][1],
    hovertemplate: `${curve.name} %{y} ${curve.unit} at %{x:.2f} s<extra></extra>`,
  }));
}

function states() {
  const spans = data.timelines.flatMap(([chart, list], lane) =>
    list.map(([start, state, cause], i) => ({ chart, lane, start, state, cause, end: list[i + 1]?.[0] ?? data.duration })));
  return {
    type: "bar", name: "states", orientation: "h", yaxis: "y4", showlegend: false, width: 0.84,
    y: spans.map((s) => s.lane), base: spans.map((s) => s.start), x: spans.map((s) => s.end - s.start),
    marker: { color: spans.map((s) => colourOf(s.state)), line: { width: 0 } },
    text: spans.map((s) => s.state), textposition: "inside", insidetextanchor: "middle", textangle: 0,
    insidetextfont: { size: 10, color: spans.map((s) => ([GREEN, BLUE, RED].includes(colourOf(s.state)) ? "#fff" : "#46535f")) },
    hovertext: spans.map((s) => `${s.chart}: ${s.state}<br>${s.start.toFixed(2)} to ${s.end.toFixed(2)} s<br>${s.cause}`),
    hoverinfo: "text",
  };
}

function findings(lane) {
  const isMild = (verdict) => verdict === "limited" || verdict === "warned";
  return {
    type: "scatter", name: "findings", mode: "markers", yaxis: "y4", showlegend: false, hoverinfo: "text",
    x: data.findings.map(([t]) => t), y: data.findings.map(() => lane),
    hovertext: data.findings.map(([t, verdict, text]) => `${verdict} at ${t.toFixed(2)} s<br>${text}`),
    marker: {
      size: 9,
      color: data.findings.map(([, verdict]) => (isMild(verdict) ? AMBER : RED)),
      symbol: data.findings.map(([, verdict]) => (isMild(verdict) ? "diamond" : "x")),
    },
  };
}

// Stacks panels from the top, each [axis, height in px, settings], over one time axis.
function layout(panels, gap, margin, xaxis) {
  const total = panels.reduce((sum, [, height]) => sum + height + gap, -gap);
  const result = {
    height: total + margin.t + margin.b, margin, hovermode: "closest", barmode: "overlay",
    font: FONT,
    uniformtext: { mode: "hide", minsize: 8 },
    legend: { orientation: "h", x: 0, y: 1 + 14 / total, yanchor: "bottom", traceorder: "normal" },
    xaxis: { anchor: "free", position: 0, gridcolor: "#edf0f4", zeroline: false, ticksuffix: " s", ...xaxis },
  };
  let top = total;
  for (const [axis, height, settings] of panels) {
    const domain = [Math.max(0, (top - height) / total), top / total];
    result[axis] = { domain, anchor: "x", fixedrange: true, gridcolor: "#edf0f4", zerolinecolor: "#cfd6de", ...settings };
    top -= height + gap;
  }
  return result;
}

const titled = (text, more) => ({ title: { text, font: { size: 11 } }, ...more });
const FROM_ZERO = { rangemode: "tozero", nticks: 3 };

function drawTimeline() {
  const lanes = [...data.timelines.map(([chart]) => chart), "findings"];
  const plot = layout([
    ["yaxis", 210, titled("steering wheel, deg", { fixedrange: false })],
    ["yaxis2", 76, titled("speed, m/s", FROM_ZERO)],
    ["yaxis3", 76, titled("brake, m/s²", FROM_ZERO)],
    ["yaxis4", lanes.length * LANE_PX, {
      range: [lanes.length - 0.5, -0.5], tickvals: lanes.map((_, i) => i), ticktext: lanes,
      showgrid: false, zeroline: false, ticklabelstandoff: 6,
    }],
  ], 16, { l: 80, r: 12, t: 46, b: 26 }, { range: [0, data.duration || 1] });
  const marked = data.disengagements.length <= MAX_MARKED ? data.disengagements : [];
  plot.shapes = marked.map(([t]) => ({
    type: "line", x0: t, x1: t, yref: "paper", y0: 0, y1: 1, line: { color: "#7b8896", width: 1, dash: "dash" },
  }));
  plot.annotations = marked.map(([t, cause], i) => ({
    x: t, yref: "paper", y: 1, yanchor: "middle", showarrow: false, text: String(i + 1), hovertext: cause,
    bgcolor: INK, font: { color: "#fff", size: 10 }, borderpad: 2,
  }));
  return Plotly.newPlot(timeline, [...curves(data.signals), states(), findings(lanes.length - 1)], plot, CONFIG);
}

function drawCloseUp(element) {
  if (element.data) return;
  const index = Number(element.dataset.index);
  const panels = [["yaxis", 110, titled("deg")], ["yaxis2", 42, titled("m/s", FROM_ZERO)], ["yaxis3", 42, titled("m/s²", FROM_ZERO)]];
  const plot = layout(panels, 16, { l: 52, r: 14, t: 14, b: 24 }, { range: [-data.before, 0] });
  const traces = curves(data.closeUps[index], data.disengagements[index][0]);
  Plotly.newPlot(element, traces, { ...plot, showlegend: false }, { ...CONFIG, displayModeBar: false });
}

// An hour's drive may have many close-ups, so each is drawn as it nears the screen.
const closeUps = document.querySelectorAll(".close-up");
const observer = new IntersectionObserver(
  (entries) => entries.filter((entry) => entry.isIntersecting).forEach((entry) => drawCloseUp(entry.target)),
  { rootMargin: "1000px" },
);
window.addEventListener("beforeprint", () => closeUps.forEach(drawCloseUp));

for (const button of document.querySelectorAll("button[data-time]")) {
  button.addEventListener("click", () => {
    const time = Number(button.dataset.time);
    Plotly.relayout(timeline, { "xaxis.range": [time - data.before, time + data.before] });
    timeline.scrollIntoView({ behavior: "smooth" });
  });
}

drawTimeline().then(() => {
  closeUps.forEach((element) => observer.observe(element));
  document.body.dataset.drawn = "yes";
});
