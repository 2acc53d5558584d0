// The section of a network that is too large for one diagram: an overview, and one feeder at a time.
"use strict";

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

async function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), letter => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

// `onDiagram` gets each feeder's diagram when it is drawn.
function overviewSection(section, { isMap, sources, labels, parts }, indices, onDiagram) {
  const picture = svg("svg", {
    id: "overview",
    class: isMap ? "map" : "schematic",
    role: "img",
    "aria-label": "The feeders. Use the Feeder list to pick one.",
  });
  const scale = el("span", { className: "soft" }),
    feeder = el("div", { id: "feeder" });
  const summary = part =>
    `${part.name}: ${indices.map(({ label, unit }, i) => `${label} ${short(part.values[i])} ${unit}`).join(", ")}`;
  const strokes = parts.map((part, i) => {
    const stroke = svg("path", { d: part.path }, svg("title", {}, summary(part)));
    stroke.onclick = () => show(i);
    return stroke;
  });
  const list = choice(
      "Feeder",
      parts.map(part => part.name),
      i => show(i),
    ),
    select = list.querySelector("select");
  let shownPart = null;

  function colourBy(index) {
    const values = parts.map(part => part.values[index]);
    const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
    strokes.forEach((stroke, i) =>
      stroke.setAttribute("stroke", rampColour(high > low ? (values[i] - low) / (high - low) : 0.5)),
    );
    scale.replaceChildren(short(low), rampKey(), `${short(high)} ${indices[index].unit}`);
  }

  async function show(i, sought) {
    select.selectedIndex = shownPart = i;
    strokes.forEach((stroke, k) => stroke.classList.toggle("chosen", k === i));
    const own = parts[i].packed && (await unpack(parts[i].packed));
    if (shownPart !== i) return;
    clearCharts(feeder);
    feeder.append(el("h3", {}, `Feeder ${parts[i].name}`));
    if (own) onDiagram(networkSection(feeder, own.network, own.loads, { sought, findElsewhere }));
    else
      feeder.append(el("p", {}, "The page has no room for this feeder's diagram; it holds those with a higher SAIDI."));
  }

  async function findElsewhere(text) {
    for (const [i, { packed }] of parts.entries()) {
      const own = packed && (await unpack(packed));
      if (!own || !placeNamed(text, own.network, own.loads)) continue;
      await show(i, text);
      return true;
    }
    return false;
  }

  for (const stroke of strokes) picture.append(stroke);
  for (const { name, x, y } of labels) picture.append(svg("text", { x, y }, name));
  for (const { name, x, y, bus } of sources)
    picture.append(
      svg("line", { x1: x, x2: x, y1: y, y2: y + bus }),
      svg("circle", { cx: x, cy: y, r: 6 }),
      svg("text", { x: x + 11, y, class: "source" }, name),
    );
  section.append(
    el(
      "div",
      { className: "tools" },
      choice(
        "Colour feeders by",
        indices.map(index => index.label),
        colourBy,
        1,
      ),
      scale,
      list,
      el("span", { className: "soft" }, "Click a feeder to draw it below."),
    ),
    picture,
    feeder,
  );
  const { x, y, width, height } = picture.getBBox();
  picture.setAttribute("viewBox", `${x - 15} ${y - 15} ${width + 30} ${height + 30}`);
  picture.style.height = `${Math.min(680, height + 30)}px`;
  colourBy(1);
  show(parts.reduce((worst, part, i) => (part.values[1] > parts[worst].values[1] ? i : worst), 0));
}
