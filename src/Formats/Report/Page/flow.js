// The normal state's power flow on the diagram. An element's flow is [loading, amps, kW, losses in kW].
"use strict";

const BEYOND_LIMIT = "#d7191c";

const perUnit = value => `${value.toFixed(3)} pu`;

// The ways to colour a network by its flow; none where it has no flow. Darker is nearer the limit.
function flowColourings({ voltages, minVoltagePu, elements, loadNodes }) {
  if (!voltages) return [];
  const known = voltages.filter(voltage => voltage != null),
    [low, high] = [known.reduce((a, b) => Math.min(a, b)), known.reduce((a, b) => Math.max(a, b))],
    darkest = Math.max(low, minVoltagePu);
  const ofVoltage = voltage => {
    if (voltage == null) return null;
    if (voltage < minVoltagePu) return BEYOND_LIMIT;
    return rampColour(high > darkest ? (high - voltage) / (high - darkest) : 0);
  };
  const ofLoading = loading => (loading == null ? null : loading > 1 ? BEYOND_LIMIT : rampColour(loading));
  const limitKey = text => {
    const swatch = el("span", { className: "swatch" });
    Object.assign(swatch.style, { background: BEYOND_LIMIT, marginLeft: "14px" });
    return [swatch, text];
  };
  const byVoltage = {
    label: "Voltage",
    apply(diagram, scale) {
      diagram.colourOf = load => ofVoltage(voltages[loadNodes[load]]) ?? "#fff";
      diagram.lineColourOf = i => (elements[i].open ? null : ofVoltage(voltages[elements[i].ends[1]]));
      scale.replaceChildren(perUnit(high), rampKey(), perUnit(darkest), ...limitKey(`below ${minVoltagePu} pu`));
    },
  };
  const byLoading = {
    label: "Loading",
    apply(diagram, scale) {
      diagram.colourOf = () => "#fff";
      diagram.lineColourOf = i => (elements[i].open ? null : ofLoading(elements[i].flow?.[0]));
      scale.replaceChildren("0%", rampKey(), "100%", ...limitKey("overloaded; thin lines have no rating"));
    },
  };
  return elements.some(({ flow }) => flow?.[0] != null) ? [byVoltage, byLoading] : [byVoltage];
}

function flowDetails([loading, amps, kw, losses], voltage) {
  const share = loading == null ? "" : `, ${percent(loading)} of its rating,`,
    beyond = voltage == null ? "" : ` Beyond it is ${perUnit(voltage)}.`;
  return el(
    "p",
    {},
    `Normally it carries ${short(kw)} kW and ${short(amps)} A${share} and loses ${short(losses)} kW.${beyond}`,
  );
}
