// Charts, drawn by plotly.js. The colours are Okabe and Ito's, which colour-blind readers can tell apart.
"use strict";

const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000"];

// Plotly reads some HTML in labels.
const plain = text => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
const clipped = text => plain(text.length > 26 ? `${text.slice(0, 12)}…${text.slice(-13)}` : text);
const axis = (title, more) => ({
  title: { text: plain(title), standoff: 8 },
  automargin: true,
  gridcolor: "#e8ebef",
  zeroline: false,
  ...more,
});

function chart(parent, title, traces, layout, caption) {
  const area = el("div", { className: "chart" });
  parent.append(
    el("figure", {}, el("h3", {}, title), area, caption ? el("figcaption", { className: "soft" }, caption) : null),
  );
  // Drawn once its neighbours are in place, so that it knows its width.
  queueMicrotask(
    () =>
      area.isConnected &&
      Plotly.newPlot(
        area,
        traces,
        {
          margin: { l: 10, r: 14, t: 26, b: 10 },
          font: { family: "system-ui, sans-serif", size: 12 },
          colorway: COLOURS,
          showlegend: traces.filter(trace => trace.name).length > 1,
          legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
          dragmode: false,
          ...layout,
        },
        {
          responsive: true,
          displaylogo: false,
          displayModeBar: true,
          modeBarButtons: [["toImage"]],
          toImageButtonOptions: { filename: title.replace(/\W+/g, "-"), scale: 2 },
        },
      ),
  );
}

function clearCharts(parent) {
  parent.querySelectorAll(".chart").forEach(area => Plotly.purge(area));
  parent.replaceChildren();
}

// `series` holds { name, values, halves }; the first name is on top.
function bars(parent, title, unit, names, series, barmode = "stack") {
  const places = names.map((_, i) => i);
  chart(
    parent,
    title,
    series.map(({ name, values, halves }) => ({
      type: "bar",
      orientation: "h",
      name,
      y: places,
      x: values,
      error_x: halves && { array: halves, color: "#1c2530", thickness: 1 },
      customdata: names.map(plain),
      hovertemplate: "%{customdata}: %{x:,.4~r}<extra></extra>",
    })),
    {
      barmode,
      xaxis: axis(unit),
      yaxis: axis("", { tickvals: places, ticktext: names.map(clipped), autorange: "reversed", showgrid: false }),
    },
  );
}

function convergence(parent, title, unit, years, means, halves) {
  const edge = sign => ({
    x: years,
    y: means.map((mean, i) => mean + sign * halves[i]),
    mode: "lines",
    line: { width: 0 },
    hoverinfo: "skip",
  });
  chart(
    parent,
    title,
    [
      edge(-1),
      { ...edge(1), fill: "tonexty", fillcolor: "#0072b233" },
      { x: years, y: means, mode: "lines", line: { color: COLOURS[0] } },
    ],
    {
      xaxis: axis("Years simulated", { type: "log", dtick: years.at(-1) > 20 * years[0] ? 1 : "D2" }),
      yaxis: axis(unit),
    },
  );
}

// One line for each case and each value of the other parameters.
function againstParameter(parent, index, position, scenarios, parameter) {
  const lines = new Map();
  for (const scenario of scenarios) {
    const others = scenario.varied
      .filter((_, i) => i !== parameter)
      .map(each => `${each.path.split(".").at(-1)}=${each.value}`);
    const name = [...(scenario.case === "base" && others.length ? [] : [scenario.case]), ...others].join(", ");
    lines.set(name, [...(lines.get(name) ?? []), scenario]);
  }
  const values = [
    ...new Map(scenarios.map(scenario => [scenario.varied[parameter].value, scenario.varied[parameter].number])),
  ];
  const isNumeric = values.every(([, number]) => number !== undefined);
  const place = new Map(values.map(([value, number], i) => [value, isNumeric ? number : i]));
  const ticks = values.filter((_, i) => i % Math.ceil(values.length / 8) === 0).map(([value]) => value);
  const xOf = scenario => place.get(scenario.varied[parameter].value);
  chart(
    parent,
    index.label,
    [...lines].map(([name, points], i) => ({
      name: plain(name),
      mode: isNumeric ? "lines+markers" : "markers",
      marker: { symbol: i % 5, size: 7 },
      x: points.sort((a, b) => xOf(a) - xOf(b)).map(xOf),
      y: points.map(point => point.means[position]),
      error_y: { array: points.map(point => point.halves[position]), thickness: 1 },
    })),
    {
      xaxis: axis(scenarios[0].varied[parameter].path, {
        tickvals: ticks.map(value => place.get(value)),
        ticktext: ticks.map(clipped),
      }),
      yaxis: axis(index.unit),
      showlegend: lines.size > 1 && lines.size <= 8,
    },
  );
}
