// The ranges that a study's uncertain inputs cause, and which inputs matter.
"use strict";

// Each bar runs from the index with the input at its low end to that with it at its high end.
function tornado(parent, { key, label, unit, factor }, inputs) {
  const ranked = inputs
    .filter(input => input.swings[key].share > 0)
    .toSorted((a, b) => b.swings[key].share - a.swings[key].share)
    .slice(0, 10);
  if (!ranked.length) return;
  const places = ranked.map((_, i) => i),
    ends = end => ranked.map(input => input.swings[key][end] * factor);
  const [lows, highs] = [ends("atLow"), ends("atHigh")];
  const dots = (name, x, color) => ({
    name,
    x,
    y: places,
    mode: "markers",
    marker: { color, size: 9 },
    customdata: ranked.map(input => plain(input.name)),
    hovertemplate: `%{customdata}, ${name}: %{x:,.4~r}<extra></extra>`,
  });
  const bar = {
    type: "bar",
    orientation: "h",
    y: places,
    base: lows,
    x: highs.map((high, i) => high - lows[i]),
    width: 0.5,
    marker: { color: "#c9d3dd" },
    hoverinfo: "skip",
    showlegend: false,
  };
  const tick = ({ name, swings }) => {
    const text = name.replace(/^types\./, "");
    return `${plain(text.length > 40 ? `…${text.slice(-39)}` : text)} (${Math.round(100 * swings[key].share)}%)`;
  };
  chart(
    parent,
    `What moves ${label}`,
    [bar, dots("input low", lows, COLOURS[0]), dots("input high", highs, COLOURS[5])],
    {
      xaxis: axis(unit),
      yaxis: axis("", { tickvals: places, ticktext: ranked.map(tick), autorange: "reversed", showgrid: false }),
    },
    "One input at a time, with the others at their medians. In brackets, its share of the doubt.",
  );
}

function rangesSection(parent, indices, inputs, tables) {
  parent.append(
    el(
      "p",
      {},
      "These ranges come from what is not known about the study's inputs. They are no part of a simulation's ±, " +
        "which is only its noise, nor of how single years vary.",
    ),
  );
  const area = parent.appendChild(el("div", { className: "charts pairs" }));
  for (const index of indices.filter(index => index.key in inputs[0].swings)) tornado(area, index, inputs);
  for (const { title, header, rows } of tables) parent.append(el("h3", {}, title), table(header, rows, 10));
}
