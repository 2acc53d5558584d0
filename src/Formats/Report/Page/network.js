// The diagram's section: its controls, and the details of whatever is picked.
"use strict";

// Samples of the cividis scale, from light to dark, which reads the same with any colour vision and in grey.
const RAMP = [
  [254, 232, 56],
  [188, 175, 111],
  [125, 124, 120],
  [67, 78, 108],
  [0, 34, 78],
];
const STAGE_COLOURS = ["#56b4e9", "#009e73", "#e69f00", "#cc79a7"],
  REPAIR_COLOUR = "#000";
const FAILURES = {
  active: "Short circuit",
  passive: "Fails open",
  temporary: "Temporary fault",
  maintenance: "Maintenance",
};

function rampColour(share) {
  const place = share * (RAMP.length - 1),
    i = Math.min(RAMP.length - 2, Math.floor(place));
  return `rgb(${RAMP[i].map((value, c) => Math.round(value + (RAMP[i + 1][c] - value) * (place - i)))})`;
}

function rampKey() {
  const ramp = el("span", { className: "ramp" });
  ramp.style.background = `linear-gradient(to right, ${RAMP.map(colour => `rgb(${colour})`)})`;
  return ramp;
}

// Gives { load } or { element }, each by its place in the list, or null.
function placeNamed(text, network, loads) {
  const place = list => list.findIndex(each => each.id.toLowerCase() === text.trim().toLowerCase());
  const [load, element] = [place(loads), place(network.elements)];
  return load >= 0 ? { load } : element >= 0 ? { element } : null;
}

// For one feeder of many, `sought` is a name to pick at once, and `findElsewhere` looks for a name on the others.
function networkSection(section, network, loads, { sought = "", findElsewhere } = {}) {
  const canvas = el("canvas", {
    role: "img",
    ariaLabel: "One-line diagram. Use the Find box to pick a component or a load.",
  });
  const details = el("div", { id: "details", ariaLive: "polite" }),
    scale = el("span", { className: "soft" });
  const diagram = new Diagram(canvas, network, loads, pick);
  const columns = network.loadLabels.map((_, i) => i).filter(i => i < 2 || loads.some(load => load.values[i] > 0));
  const ofFlow = flowColourings(network);
  let column = 1,
    flowColouring = null;

  function colourByIndex() {
    diagram.lineColourOf = null;
    if (flowColouring) return flowColouring.apply(diagram, scale);
    const values = loads.map(load => load.values[column]),
      [low, high] = [Math.min(...values), Math.max(...values)];
    diagram.colourOf = load => rampColour(high > low ? (values[load] - low) / (high - low) : 0.5);
    scale.replaceChildren(short(low), rampKey(), short(high));
  }

  function showElement({ id, kind, open, leadsTo, ends, flow, fails = [] }) {
    details.append(el("h3", {}, id), el("p", { className: "soft" }, open ? `${kind}, normally open` : kind));
    if (leadsTo) details.append(el("p", {}, `It leads to feeder ${leadsTo}.`));
    if (flow && !open) details.append(flowDetails(flow, network.voltages[ends[1]]));
    if (!fails.length) details.append(el("p", {}, "It never fails in this study."));
    const colours = new Map();
    fails.forEach(({ kind, rate, chance, stages, keptOut }, n) => {
      details.append(el("h3", {}, `${FAILURES[kind]}, ${rate} a year`));
      if (chance) details.append(el("p", { className: "soft" }, `The likeliest course, in ${chance} of cases:`));
      if (!stages.length) details.append(el("p", {}, "Alone, it interrupts nobody."));
      stages.forEach(([time, until, ranges, count, customers, kw], i) => {
        const struck = ranges.flatMap(([from, to]) => Array.from({ length: to - from }, (_, k) => from + k));
        const swatch = n === 0 ? el("span", { className: "swatch" }) : null;
        if (swatch) {
          swatch.style.background = until === "repair" ? REPAIR_COLOUR : STAGE_COLOURS[i % STAGE_COLOURS.length];
          struck.forEach(load => colours.set(load, swatch.style.background));
        }
        const named = struck.slice(0, 20).map(load => loads[load].id),
          more = count - named.length;
        details.append(
          el("p", {}, swatch, el("b", {}, time), ` (${until}): ${whole(customers)} customers, ${whole(kw)} kW`),
          el(
            "p",
            { className: "soft" },
            named.join(", "),
            !more ? "" : named.length ? ` and ${whole(more)} more` : "All are outside this diagram.",
          ),
        );
      });
      details.append(...(keptOut ?? []).map(text => el("p", {}, text)));
    });
    if (!fails.length) return;
    diagram.lineColourOf = null;
    diagram.colourOf = load => colours.get(load) ?? "#fff";
    scale.replaceChildren("Now by time out; white loads keep their supply.");
  }

  function showLoad(load, voltage) {
    details.append(
      el("h3", {}, load.id),
      el(
        "p",
        { className: "soft" },
        `Load on ${load.feeder}: ${whole(load.customers)} customers, ${short(load.kw)} kW`,
      ),
      el(
        "dl",
        {},
        columns.flatMap(i => [el("dt", {}, network.loadLabels[i]), el("dd", {}, load.texts[i])]),
        voltage == null ? [] : [el("dt", {}, "Normal voltage"), el("dd", {}, perUnit(voltage))],
      ),
      table(
        ["Cause", "By count", "By hours"],
        load.causes.map(([id, ...shares]) => [id, ...shares.map(text => [text, parseFloat(text) || 0])]),
      ),
    );
    histogram(details, "Interruptions in a year", "interruptions", load.interruptions);
    histogram(details, "Time out in a year", "hours", load.hours);
  }

  function pick(picked) {
    diagram.picked = picked;
    clearCharts(details);
    colourByIndex();
    if (picked.element !== undefined) showElement(network.elements[picked.element]);
    else if (picked.load !== undefined)
      showLoad(loads[picked.load], network.voltages?.[network.loadNodes[picked.load]]);
    else
      details.append(
        el(
          "p",
          { className: "soft" },
          "Click a component to see whom its failure interrupts, or a load (a triangle) to see its indices and causes.",
        ),
        el("p", { className: "soft" }, "Drag to pan, and scroll to zoom. More names appear as you zoom in."),
      );
    diagram.redraw();
  }

  async function find(text) {
    const place = placeNamed(text, network, loads);
    pick(place ?? {});
    if (!place && text && !(await findElsewhere?.(text))) details.prepend(el("p", {}, `Nothing is called ${text}.`));
  }

  const button = (text, onclick, ariaLabel = text) => el("button", { onclick, ariaLabel }, text);
  section.append(
    el(
      "div",
      { className: "tools" },
      choice(
        ofFlow.length ? "Colour by" : "Colour loads by",
        [...columns.map(i => network.loadLabels[i]), ...ofFlow.map(each => each.label)],
        i => {
          column = columns[i];
          flowColouring = ofFlow[i - columns.length];
          pick({});
        },
        1,
      ),
      scale,
      el(
        "label",
        { className: "find" },
        "Find ",
        el("input", { size: 10, value: sought, onchange: event => find(event.target.value) }),
      ),
      el(
        "span",
        {},
        button("+", () => diagram.zoom(1.5), "Zoom in"),
        " ",
        button("−", () => diagram.zoom(1 / 1.5), "Zoom out"),
        " ",
        button("Fit", () => diagram.fit()),
        " ",
        button("Save picture", () => download("diagram.png", canvas.toDataURL())),
      ),
    ),
    el("div", { className: "network" }, canvas, details),
  );
  find(sought);
  return diagram;
}
