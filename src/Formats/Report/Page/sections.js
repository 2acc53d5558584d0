// Builds the page from its data, from the top.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent),
  main = document.querySelector("main");
const sectionIn = (parent, id, title) => parent.appendChild(el("section", { id }, el("h2", {}, title)));

// All but the diagram is drawn again when the unit of time changes. `shown` holds the texts that are in that unit.
const aboveDiagram = el("div"),
  belowDiagram = el("div");
const section = (id, title) => sectionIn(belowDiagram, id, title);
let shown = data.units[0];
const inUnit = index =>
  index.isTime
    ? { ...index, unit: shown.symbol + index.unit.slice(1), factor: shown.inOneHour }
    : { ...index, factor: 1 };
const chartsIn = parent => parent.appendChild(el("div", { className: "charts" }));

function headline() {
  aboveDiagram.append(
    el(
      "div",
      { className: "cards" },
      shown.headline.map(({ label, unit, value, lines }) =>
        el(
          "div",
          { className: "card" },
          el("b", {}, label),
          " ",
          el("span", { className: "soft" }, unit),
          el("div", { className: "value" }, value),
          lines.map(line => el("div", { className: "soft" }, line)),
        ),
      ),
    ),
  );
}

function sweep() {
  const indices = data.sweep.indices.map(inUnit),
    ranking = shown.ranking;
  const convert = values => values.map((value, i) => value * indices[i].factor);
  const scenarios = data.sweep.scenarios.map(each => ({
    ...each,
    means: convert(each.means),
    halves: convert(each.halves),
  }));
  const parent = sectionIn(aboveDiagram, "sweep", "Scenarios"),
    varied = scenarios.filter(scenario => scenario.varied.length);
  const tools = parent.appendChild(el("div", { className: "tools" })),
    area = chartsIn(parent);
  const priced = scenarios
    .filter(scenario => scenario.priced)
    .sort((a, b) => b.priced.benefit - b.priced.cost - a.priced.benefit + a.priced.cost)
    .slice(0, 10);
  function draw(parameter) {
    clearCharts(area);
    const some = scenarios.slice(0, 14);
    indices.forEach((index, i) =>
      varied.length
        ? againstParameter(area, index, i, varied, parameter)
        : bars(
            area,
            index.label,
            index.unit,
            some.map(each => each.name),
            [{ values: some.map(each => each.means[i]), halves: some.map(each => each.halves[i]) }],
          ),
    );
    if (!priced.length || !indices.some(index => index.key === "ecost")) return;
    bars(
      area,
      "Benefit against cost",
      "cost/yr",
      priced.map(each => each.name),
      [
        {
          name: "ECOST saved",
          values: priced.map(each => each.priced.benefit),
          halves: priced.map(each => each.priced.half),
        },
        { name: "Yearly cost", values: priced.map(each => each.priced.cost) },
      ],
      "group",
    );
  }
  if (varied[0]?.varied.length > 1)
    tools.append(
      choice(
        "Plot against",
        varied[0].varied.map(each => each.path),
        draw,
      ),
    );
  draw(0);
  parent.append(el("h3", {}, ranking.title), table(ranking.header, ranking.rows));
  if (shown.headline) parent.append(el("p", { className: "soft" }, "All else on this page is of the base case."));
}

function distributions() {
  const parent = section(
    "distributions",
    data.groups[0].years.saifi ? "How years and outages vary" : "How outages vary",
  );
  const tools = parent.appendChild(el("div", { className: "tools" })),
    area = chartsIn(parent);
  area.classList.add("pairs");
  function draw(i) {
    clearCharts(area);
    const { years, risks, durations } = data.groups[i];
    for (const { key, label, unit, factor } of data.indices.map(inUnit)) {
      const bins = scaled(years[key], factor),
        risk = risks[key] && { ...risks[key], threshold: risks[key].threshold * factor };
      const measured = data.measured
        .filter(each => each.index === key && each.feeder === (i ? data.groups[i].name : undefined))
        .map(each => ({ label: `${each.year ?? "measured"}`, value: each.value * factor }));
      histogram(area, `${label} of single years`, unit, bins, { threshold: risk?.threshold, measured });
      exceedance(area, `How often ${label} is exceeded`, unit, bins, risk);
    }
    histogram(area, "Outage durations", shown.symbol, scaled(durations, shown.inOneHour), { counted: "interruptions" });
  }
  if (data.groups.length > 1)
    tools.append(
      choice(
        "Show",
        data.groups.map((group, i) => (i ? `Feeder ${group.name}` : "The whole system")),
        draw,
      ),
    );
  draw(0);
  if (shown.measured)
    parent.append(el("h3", {}, shown.measured.title), table(shown.measured.header, shown.measured.rows, 12));
}

function settling(steps) {
  const area = chartsIn(section("convergence", "Convergence"));
  for (const { key, label, unit, factor } of data.indices.slice(0, 2).map(inUnit)) {
    const column = field => steps.map(step => step[field] * factor);
    convergence(
      area,
      `${label}, with its 95% interval`,
      unit,
      steps.map(step => step.years),
      column(key),
      column(`${key}HalfWidth`),
    );
  }
}

function blame() {
  const parent = section("causes", "What matters most"),
    tools = parent.appendChild(el("div", { className: "tools" })),
    area = chartsIn(parent);
  const indices = data.indices.map(inUnit).filter(index => index.key in data.components[0]);
  function draw(i) {
    clearCharts(area);
    const { key, label, unit, factor } = indices[i];
    const top = (title, parts, key, unit) => {
      const worst = parts.toSorted((a, b) => b[key] - a[key]).slice(0, 12);
      bars(
        area,
        title,
        unit,
        worst.map(part => part.name),
        [{ values: worst.map(part => part[key] * factor) }],
      );
    };
    top(`${label} by component`, data.components, key, unit);
    if (key !== "ecost") top(`${label} by cause`, data.causes, key, unit);
    if (!indices.some(index => index.key === "ecost")) return;
    bars(
      area,
      "ECOST by cause",
      "cost/yr",
      data.causes.map(cause => cause.name),
      [
        { name: "sustained", values: data.causes.map(cause => cause.ecost - cause.ecostMomentary) },
        { name: "momentary", values: data.causes.map(cause => cause.ecostMomentary) },
      ],
    );
    bars(
      area,
      "ECOST by sector",
      "cost/yr",
      data.sectors.map(sector => sector.name),
      ["sustained", "momentary"].map(name => ({ name, values: data.sectors.map(sector => sector[name]) })),
    );
  }
  tools.append(
    choice(
      "Rank by",
      indices.map(index => index.label),
      draw,
      1,
    ),
  );
  draw(1);
}

function facts() {
  const parent = section("facts", "To repeat this");
  for (const list of data.facts)
    parent.append(
      el(
        "dl",
        {},
        list.flatMap(([name, value]) => [el("dt", {}, name), el("dd", {}, value)]),
      ),
    );
  if (data.input)
    parent.append(
      el(
        "button",
        { onclick: () => download("study.json", URL.createObjectURL(new Blob([data.input]))) },
        "Save study.json",
      ),
    );
}

main.append(el("p", {}, data.summary), ...data.notes.map(note => el("p", { className: "note" }, note)));
function drawIn(unit) {
  shown = unit;
  clearCharts(aboveDiagram);
  clearCharts(belowDiagram);
  if (shown.headline) headline();
  if (data.sweep) sweep();
  if (data.frontier)
    frontierSection(
      sectionIn(aboveDiagram, "frontier", "What money buys"),
      data.frontier,
      inUnit(data.frontier.index),
      () => markPlan(diagram, data.frontier),
    );
  if (data.inputs)
    rangesSection(
      section("uncertainty", "How sure the inputs are"),
      data.indices.map(inUnit),
      data.inputs,
      shown.ranges,
    );
  if (data.groups) distributions();
  if (data.convergence) settling(data.convergence);
  if (data.components?.length) blame();
  for (const { title, header, rows } of [...(shown.tables ?? []), ...(data.tables ?? [])])
    section(title.toLowerCase(), title).append(table(header, rows));
  facts();
}

const firstUnit = location.hash === "#minutes" ? 1 : 0;
main.append(
  el(
    "div",
    { className: "tools", id: "unit" },
    choice("Show SAIDI and CAIDI in", ["hours", "minutes"], i => drawIn(data.units[i]), firstUnit),
  ),
  aboveDiagram,
);
let diagram = data.network && networkSection(sectionIn(main, "network", "The network"), data.network, data.loads);
if (data.overview)
  overviewSection(sectionIn(main, "network", "The network"), data.overview, data.indices, drawn => {
    diagram = drawn;
    if (data.frontier) markPlan(diagram, data.frontier);
  });
main.append(belowDiagram);
drawIn(data.units[firstUnit]);
