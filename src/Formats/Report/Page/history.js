// Builds the report on an outage log. Its data is in hours.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent),
  main = document.querySelector("main"),
  body = el("div");
const UNITS = [
  { symbol: "h", factor: 1 },
  { symbol: "min", factor: 60 },
];
const section = (id, title) => body.appendChild(el("section", { id }, el("h2", {}, title)));
const chartsIn = parent => parent.appendChild(el("div", { className: "charts pairs" }));
const figure = value =>
  Number.isFinite(value) ? [value.toLocaleString("en", { maximumSignificantDigits: 4 }), value] : ["", 0];
const count = value => [whole(value), value];
const share = value => [`${(100 * value).toFixed(1)}%`, value];
const yearName = year => (year.isWhole ? `${year.year}` : `${year.year} (${year.days} d)`);
const indicesIn = ({ symbol, factor }) => [
  { key: "saifi", label: "SAIFI", unit: "interruptions/yr", factor: 1 },
  { key: "saidi", label: "SAIDI", unit: `${symbol}/yr`, factor },
];

function trend(time) {
  const parent = section("trend", "The trend"),
    area = chartsIn(parent);
  for (const { key, label, unit, factor } of indicesIn(time)) {
    const series = (name, value, color) => ({
      type: "bar",
      name,
      x: data.years.map(yearName),
      y: data.years.map(year => value(year) * factor),
      marker: { color },
      hovertemplate: `%{x}, ${name}: %{y:,.4~r}<extra></extra>`,
    });
    const ordinary = series("ordinary days", year => year.ordinary[key], COLOURS[0]),
      major = series("major event days", year => year.all[key] - year.ordinary[key], COLOURS[5]);
    const layout = () => ({ barmode: "stack", xaxis: axis("", { type: "category" }), yaxis: axis(unit) });
    chart(area, `${label} without major event days`, [{ ...ordinary }], layout());
    chart(area, `${label} with them`, [ordinary, major], layout());
  }
  const pair = of => [figure(of.saifi), figure(of.saidi * time.factor)],
    headings = suffix => [`SAIFI${suffix}`, `SAIDI${suffix} (${time.symbol})`];
  parent.append(
    table(
      [
        "Year",
        ...headings(""),
        ...headings(" without major events"),
        `CAIDI without (${time.symbol})`,
        `T_MED (${time.symbol})`,
        "Major event days",
        "MAIFI",
        ...headings(" planned"),
      ],
      data.years.map(year => [
        yearName(year),
        ...pair(year.all),
        ...pair(year.ordinary),
        figure(year.ordinary.caidi * time.factor),
        figure(year.threshold * time.factor),
        count(year.majorDays),
        figure(year.all.maifi),
        ...pair(year.planned),
      ]),
    ),
  );
}

function days({ symbol, factor }) {
  const dots = (name, isMajor, marker) => {
    const some = data.days.filter(day => day.isMajor === isMajor);
    return {
      name,
      x: some.map(day => day.day),
      y: some.map(day => day.saidi * factor),
      mode: "markers",
      marker,
      hovertemplate: "%{x|%Y-%m-%d}: %{y:,.3~r}<extra></extra>",
    };
  };
  const limited = data.years.filter(year => year.threshold);
  const threshold = {
    name: "T_MED",
    x: limited.flatMap(({ year }) => [`${year}-01-01`, `${year}-12-31`, null]),
    y: limited.flatMap(year => [year.threshold * factor, year.threshold * factor, null]),
    mode: "lines",
    line: { color: "#1c2530", dash: "dash", width: 1.5 },
    hovertemplate: "T_MED %{y:,.3~r}<extra></extra>",
  };
  chart(
    section("days", "Major event days"),
    "Daily SAIDI against T_MED",
    [
      dots("ordinary day", false, { color: COLOURS[0], size: 4 }),
      dots("major event day", true, { color: COLOURS[5], size: 8, symbol: "diamond" }),
      threshold,
    ],
    { xaxis: axis("", { type: "date" }), yaxis: axis(symbol, { type: "log", dtick: 1, exponentformat: "power" }) },
    "A day with no sustained interruption is not drawn, and has no part in T_MED.",
  );
}

function causes(time) {
  const area = chartsIn(section("causes", "Causes"));
  for (const { key, label, unit, factor } of indicesIn(time)) {
    const worst = data.causes.toSorted((a, b) => b.all[key] - a.all[key]).slice(0, 12);
    bars(
      area,
      `${label} by cause, in an average year`,
      unit,
      worst.map(cause => cause.name),
      [
        { name: "ordinary days", values: worst.map(cause => cause.ordinary[key] * factor) },
        { name: "major event days", values: worst.map(cause => (cause.all[key] - cause.ordinary[key]) * factor) },
      ],
    );
  }
}

function feeders(time) {
  const parent = section("feeders", "The worst feeders, without major event days"),
    area = chartsIn(parent);
  const counted = data.feeders.filter(feeder => "saidi" in feeder.own);
  for (const { key, label, unit, factor } of indicesIn(time)) {
    const value = feeder => (counted.length ? feeder.own[key] * factor : 100 * feeder.share[key]);
    const worst = (counted.length ? counted : data.feeders).toSorted((a, b) => value(b) - value(a)).slice(0, 12);
    bars(
      area,
      counted.length ? `${label} in an average year` : `Share of the system's ${label}`,
      counted.length ? unit : "%",
      worst.map(feeder => feeder.name),
      [{ values: worst.map(value) }],
    );
  }
  const own = feeder => (counted.length ? [figure(feeder.own.saifi), figure(feeder.own.saidi * time.factor)] : []);
  parent.append(
    table(
      [
        "Feeder",
        "Failures",
        ...(counted.length ? ["SAIFI", `SAIDI (${time.symbol})`] : []),
        "Share of the system's SAIFI",
        "Share of its SAIDI",
      ],
      data.feeders.map(feeder => [
        feeder.name,
        count(feeder.events),
        ...own(feeder),
        share(feeder.share.saifi),
        share(feeder.share.saidi),
      ]),
    ),
  );
}

function leftOut() {
  const parent = section("left-out", "Rows that were left out");
  parent.append(
    table(
      ["Line", "It", "As written"],
      data.leftOut.map(row => [count(row.line), row.reason, row.detail]),
    ),
  );
  if (data.leftOutCount > data.leftOut.length)
    parent.append(el("p", { className: "soft" }, `left_out.csv has all ${whole(data.leftOutCount)}.`));
}

function drawIn(time) {
  clearCharts(body);
  trend(time);
  if (data.days.length) days(time);
  if (data.causes.length) causes(time);
  if (data.feeders.length) feeders(time);
  if (data.leftOut.length) leftOut();
}

const firstUnit = location.hash === "#minutes" ? 1 : 0;
main.append(
  el("p", {}, data.summary),
  ...data.notes.map(note => el("p", { className: "note" }, note)),
  el(
    "div",
    { className: "tools" },
    choice("Show SAIDI and CAIDI in", ["hours", "minutes"], i => drawIn(UNITS[i]), firstUnit),
  ),
  body,
);
drawIn(UNITS[firstUnit]);
