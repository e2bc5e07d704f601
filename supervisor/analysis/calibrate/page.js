// Draws each fit: the drive's samples, the fitted line, and what the user's policy assumed.
"use strict";

const series = (name, [x, y], style) => ({ type: "scatter", name, x, y, ...style });
const axis = (text) => ({ title: { text, standoff: 8 }, gridcolor: "#edf0f4", zerolinecolor: "#cfd6de" });

function draw(element) {
  const plot = data.plots[Number(element.dataset.index)];
  const traces = [
    series("measured", plot.points, { mode: "markers", marker: { size: 4, color: "#3d78d1", opacity: 0.4 } }),
    series("fitted", plot.fitted, { mode: "lines", line: { color: "#1c2733", width: 2 } }),
  ];
  if (plot.before) {
    traces.push(series("policy before", plot.before, { mode: "lines", line: { color: "#e08a12", dash: "dash" } }));
  }
  const layout = {
    height: 340, margin: { l: 56, r: 12, t: 30, b: 44 }, font: FONT, hovermode: "closest",
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" }, xaxis: axis(plot.x), yaxis: axis(plot.y),
  };
  return Plotly.newPlot(element, traces, layout, CONFIG);
}

Promise.all([...document.querySelectorAll(".plot")].map(draw)).then(() => {
  document.body.dataset.drawn = "yes";
});
