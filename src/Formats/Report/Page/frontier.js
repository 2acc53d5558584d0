// The frontier of an optimisation, and the marks of one of its plans on the diagram.
"use strict";

const MARK = "#009e73",
  LEFT_OUT = "#8a949e";

// The place on the frontier of the plan that is shown. It outlasts a change of the unit.
let shownPlan = null;

// The diagram is of the chosen plan, so what that has and the shown one has not is crossed out.
function markPlan(diagram, { plans, choices, chosen }) {
  if (!diagram) return;
  const { elements, nodes } = diagram.network,
    places = new Map(elements.map(({ id }, i) => [id, i]));
  const marksOf = ({ at, change, nodes: ends }, label, isLeftOut) => {
    const end = /\b(from|to)_device\b/.exec(change)?.[1];
    const element = at === undefined ? undefined : (places.get(`${at}.${end}`) ?? places.get(at));
    const points = element === undefined ? ends.map(node => nodes[node]) : [diagram.routes[element].at];
    return points.map(point => ({ point, label, isLeftOut }));
  };
  const taken = plans[shownPlan ?? chosen].choices;
  const replaced = new Set(taken.map(i => choices[i].at).filter(at => at !== undefined));
  diagram.marks = [
    ...plans[chosen].choices
      .filter(i => !taken.includes(i) && !replaced.has(choices[i].at))
      .flatMap(i => marksOf(choices[i], null, true)),
    ...taken.flatMap((i, place) => marksOf(choices[i], `${place + 1} ${choices[i].option}`, false)),
  ];
  diagram.redraw();
}

// Adds each mark's name to `labels`.
function drawMarks(diagram, pen, labels) {
  const radius = diagram.size + 6;
  for (const { point, label, isLeftOut } of diagram.marks ?? []) {
    const [x, y] = diagram.screen(point);
    Object.assign(pen, { strokeStyle: isLeftOut ? LEFT_OUT : MARK, lineWidth: isLeftOut ? 2 : 3 });
    shape(pen, isLeftOut ? "#ffffffb0" : "#009e7326", () => pen.arc(x, y, radius, 0, 7));
    for (const slope of isLeftOut ? [-0.7, 0.7] : [])
      shape(pen, null, () => {
        pen.moveTo(x - 0.7 * radius, y - slope * radius);
        pen.lineTo(x + 0.7 * radius, y + slope * radius);
      });
    if (label) labels.push({ id: label, x, y: y + radius + 9, centred: true, rank: 0 });
  }
}

// `onShow` is called whenever another plan is shown.
function frontierSection(parent, frontier, { label, unit, factor }, onShow) {
  const { plans, choices, chosen, check } = frontier;
  const figure = value => value.toLocaleString("en", { maximumSignificantDigits: 5 });
  const cell = value => (value === null ? ["", 0] : [figure(value), value]);
  const costs = plans.map(plan => plan.cost),
    values = plans.map(plan => plan.value * factor);
  const [left, right] = [el("div"), el("div", { id: "plan", ariaLive: "polite" })];
  const list = choice(
    "Show the plan for an annual cost of",
    costs.map((cost, i) => figure(cost) + (i === chosen ? " (chosen)" : "")),
    show,
  );
  const dashed = (name, x, y, dash) => ({
    name,
    x,
    y,
    mode: "lines",
    hoverinfo: "skip",
    line: { dash, width: 1.5, shape: "hv" },
  });
  const traces = [
    {
      name: "plans",
      x: costs,
      y: values,
      mode: "lines+markers",
      line: { shape: "hv" },
      marker: { size: plans.length > 60 ? 4 : 8 },
      hovertemplate: "%{x:,.5~r} a year: %{y:,.5~r}<extra></extra>",
    },
    {
      x: [],
      y: [],
      mode: "markers",
      showlegend: false,
      hoverinfo: "skip",
      marker: { size: 17, color: MARK, symbol: "circle-open", line: { width: 3 } },
    },
  ];
  if (plans.some(plan => plan.bound !== undefined))
    traces.push(
      dashed(
        "lower bound",
        costs,
        plans.map(plan => plan.bound * factor),
        "dot",
      ),
    );
  if (frontier.target !== undefined)
    traces.push(dashed("target", [0, costs.at(-1)], Array(2).fill(frontier.target * factor), "dash"));

  function show(i) {
    list.querySelector("select").selectedIndex = shownPlan = i;
    Object.assign(traces[1], { x: [costs[i]], y: [values[i]] });
    if (area.data) Plotly.redraw(area);
    const rows = plans[i].choices.map((number, place) => {
      const { option, at, cost, change } = choices[number],
        benefit = plans[i].benefits[place];
      return [cell(place + 1), option, at ?? change, cell(cost), cell(benefit === null ? null : benefit * factor)];
    });
    right.replaceChildren(
      el("h3", {}, `${label} ${figure(values[i])} ${unit}, for an annual cost of ${figure(costs[i])}`),
      rows.length
        ? table(["Mark", "Option", "Where", "Annual cost", `${frontier.benefitIn} saved (${unit})`], rows, 10)
        : el("p", {}, "The network as it is."),
      el("p", { className: "soft" }, "What a choice saves is what the plan would lose without it alone."),
    );
    onShow();
  }

  parent.append(
    el("p", {}, frontier.summary),
    el("div", { className: "tools" }, list),
    el("div", { className: "charts pairs" }, left, right),
  );
  const layout = { xaxis: axis("Annual cost"), yaxis: axis(unit, { rangemode: "tozero" }), hovermode: "closest" };
  chart(left, `${label} against annual cost`, traces, layout, "Click a point to mark its choices on the diagram.");
  const area = left.querySelector(".chart");
  queueMicrotask(() => area.on?.("plotly_click", ({ points }) => show(points[0].pointIndex)));
  if (check)
    parent.append(
      el("h3", {}, "The chosen plan beside today's network"),
      el("p", { className: "soft" }, check.title),
      table(check.header, check.rows),
    );
  if (frontier.robustness) parent.append(el("p", {}, frontier.robustness));
  parent.append(
    el(
      "p",
      { className: "soft" },
      "All else on this page is of the chosen plan. The diagram crosses out those of its choices that the shown plan lacks.",
    ),
  );
  show(shownPlan ?? chosen);
}
