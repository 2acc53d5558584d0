// Distributions on true axes. A bin is [from, to, share]; one whose edges are equal holds just that value, and `to` is
// null for the last of the outage durations. Bins differ in width, so a bar's area is its share.
"use strict";

const THRESHOLD_COLOUR = "#d55e00";
const percent = share => `${short(100 * share)}%`;
const isPoint = ([from, to]) => from === to;
const scaled = (bins, factor) =>
  bins?.map(([from, to, share]) => [from * factor, to === null ? null : to * factor, share]);

// Values that span more than this ratio get a logarithmic axis.
const needsLogAxis = bins => {
  const edges = bins.flatMap(([, to]) => (to > 0 ? [to] : []));
  return !bins.every(isPoint) && edges.at(-2) > 30 * edges[0];
};

function valueAxis(unit, isLog, least, most) {
  if (!isLog) return axis(unit, { range: [least, most + (most - least) / 40] });
  const range = [Math.log10(least), Math.log10(most) + 0.03];
  return axis(unit, { type: "log", range, dtick: most > 300 * least ? 1 : "D2", tickformat: ",.3~r" });
}

// A trace, and not a shape, so that it lies right on either kind of axis.
const thresholdLine = (threshold, low, high) => ({
  x: [threshold, threshold],
  y: [low, high],
  mode: "lines",
  line: { color: THRESHOLD_COLOUR, dash: "dash", width: 1.5 },
  hovertemplate: "Threshold %{x:,.4~r}<extra></extra>",
});

// `years` holds { label, value }. Their labels stand at different heights, so that close ones can be read.
const measuredYears = (years, top) =>
  years
    .toSorted((a, b) => a.value - b.value)
    .map(({ label, value }, i) => ({
      x: [value, value],
      y: [0, top * (0.92 - 0.09 * (i % 6))],
      mode: "lines+markers+text",
      text: ["", label],
      textposition: "middle right",
      cliponaxis: false,
      marker: { size: [0, 7] },
      line: { color: "#1c2530", width: 1 },
      hovertemplate: `${label}: %{x:,.4~r}<extra></extra>`,
    }));

function countChart(parent, title, unit, bins, counted, measured) {
  const values = bins.map(([value]) => value);
  chart(
    parent,
    title,
    [
      {
        type: "bar",
        x: values,
        y: bins.map(bin => bin[2]),
        width: 0.8,
        hovertemplate: "%{x}: %{y:.2%}<extra></extra>",
      },
      ...measuredYears(measured, Math.max(...bins.map(bin => bin[2]))),
    ],
    {
      xaxis: axis(unit, { showgrid: false, dtick: values.at(-1) < 9 ? 1 : undefined }),
      yaxis: axis(`Share of ${counted}`, { tickformat: "~%" }),
    },
  );
}

function histogram(parent, title, unit, bins, { counted = "years", threshold, measured = [] } = {}) {
  if (!bins) return;
  if (bins.every(isPoint)) return countChart(parent, title, unit, bins, counted, measured);
  const isLog = needsLogAxis(bins);
  const isDrawn = ([from, to]) => from !== to && to !== null && !(isLog && from === 0);
  const drawn = bins.filter(isDrawn);
  const leftOut = bins
    .filter(bin => !isDrawn(bin))
    .map(
      ([from, to, share]) =>
        `${percent(share)} ${from === to ? `at ${short(to)}` : to === null ? `above ${short(from)}` : `up to ${short(to)}`}`,
    );
  const caption = leftOut.length ? `Not drawn: ${leftOut.join(", and ")}.` : "";
  if (!drawn.length)
    return parent.append(el("figure", {}, el("h3", {}, title), el("p", { className: "soft" }, caption)));

  const height = ([from, to, share]) => share / (isLog ? Math.log2(to / from) : to - from);
  const outline = {
    x: drawn.flatMap(([from, to]) => [from, from, to, to]),
    y: drawn.flatMap(bin => [0, height(bin), height(bin), 0]),
    mode: "lines",
    fill: "tozeroy",
    fillcolor: measured.length ? "#0072b240" : "#0072b2b0",
    line: { color: COLOURS[0], width: 1 },
    hoverinfo: "skip",
  };
  const labels = {
    x: drawn.map(([from, to]) => (isLog ? Math.sqrt(from * to) : (from + to) / 2)),
    y: drawn.map(height),
    mode: "markers",
    marker: { opacity: 0 },
    text: drawn.map(([from, to, share]) => `${short(from)}–${short(to)}: ${percent(share)}`),
    hovertemplate: "%{text}<extra></extra>",
  };
  const limit = threshold > 0 || (threshold === 0 && !isLog) ? [threshold] : [];
  const years = measured.filter(({ value }) => value > 0 || !isLog);
  const marked = [...limit, ...years.map(({ value }) => value)];
  const top = 1.05 * Math.max(...drawn.map(height));
  chart(
    parent,
    title,
    [outline, labels, ...limit.map(at => thresholdLine(at, 0, top)), ...measuredYears(years, top)],
    {
      xaxis: valueAxis(unit, isLog, Math.min(drawn[0][0], ...marked), Math.max(drawn.at(-1)[1], ...marked)),
      hovermode: "x",
      yaxis: axis(`Share of ${counted}, per ${isLog ? "doubling" : "unit"}`, {
        range: [0, top],
        exponentformat: "power",
      }),
    },
    caption,
  );
}

// The curve is known at the bins' edges. `risk` is the counted share above the threshold: { threshold, share, low, high
// }.
function exceedance(parent, title, unit, bins, risk) {
  if (!bins || bins.at(-1)[1] === 0) return;
  const above = i => bins.slice(i).reduce((sum, bin) => sum + bin[2], 0);
  const drawn = bins
    .flatMap(([from, to], i) => [
      [from, above(i)],
      [to, above(i + 1)],
    ])
    .filter(([, share]) => share > 0);
  const limit = risk ? [risk.threshold] : [];
  const least = Math.min(...drawn.map(([, share]) => share), risk?.share || 1, 0.05) / 1.5;
  const traces = [
    {
      x: drawn.map(([value]) => value),
      y: drawn.map(([, share]) => share),
      mode: "lines",
      line: { color: COLOURS[0] },
      hovertemplate: "Above %{x:,.4~r}: %{y:.3~%}<extra></extra>",
    },
    ...limit.map(at => thresholdLine(at, least, 1.2)),
  ];
  if (risk?.share > 0) {
    const interval = {
      array: [(risk.high ?? risk.share) - risk.share],
      arrayminus: [risk.share - (risk.low ?? risk.share)],
    };
    traces.push({
      x: limit,
      y: [risk.share],
      mode: "markers",
      marker: { color: THRESHOLD_COLOUR, size: 8 },
      error_y: { ...interval, symmetric: false },
      hovertemplate: "Counted: %{y:.3~%}<extra></extra>",
    });
  }
  chart(
    parent,
    title,
    traces,
    {
      xaxis: valueAxis(unit, false, 0, Math.max(drawn.at(-1)[0], ...limit) || bins.at(-1)[1]),
      yaxis: axis("Share of years above", {
        type: "log",
        range: [Math.log10(least), 0.08],
        dtick: least < 0.01 ? 1 : "D2",
        tickformat: ".4~%",
      }),
    },
    risk ? `Above the threshold of ${short(risk.threshold)} in ${risk.text} of years.` : "",
  );
}
