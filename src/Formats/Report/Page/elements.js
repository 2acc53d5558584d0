// Page elements. Text only ever goes in as text nodes, so no name can become markup.
"use strict";

function el(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.flat().filter(child => child != null));
  return element;
}

const short = value => value.toLocaleString("en", { maximumSignificantDigits: 3 });
const whole = value => Math.round(value).toLocaleString("en");

function choice(label, names, onChoose, first = 0) {
  const select = el(
    "select",
    { onchange: () => onChoose(select.selectedIndex) },
    names.map(name => el("option", {}, name)),
  );
  select.selectedIndex = first;
  return el("label", {}, `${label} `, select);
}

function download(name, href) {
  el("a", { download: name, href }).click();
}

// A cell is its text, or its text and the number by which it sorts.
function table(header, rows, shown = 30) {
  const body = el("tbody");
  const isNumber = header.map((_, column) => Array.isArray(rows[0]?.[column]));
  const align = column => ({ className: isNumber[column] ? "number" : "" });
  const more = el(
    "button",
    {
      className: "more",
      onclick: () => {
        shown = Infinity;
        fill();
      },
    },
    `${shown} of ${whole(rows.length)}: show all`,
  );
  function fill() {
    body.replaceChildren(
      ...rows.slice(0, shown).map(row =>
        el(
          "tr",
          {},
          row.map((cell, i) => el("td", align(i), isNumber[i] ? cell[0] : cell)),
        ),
      ),
    );
    more.hidden = rows.length <= shown;
  }
  const names = new Intl.Collator("en", { numeric: true });
  function sort(column) {
    const rises = heads[column].ariaSort ? heads[column].ariaSort === "descending" : !isNumber[column];
    heads.forEach((head, i) => {
      head.ariaSort = i !== column ? null : rises ? "ascending" : "descending";
    });
    rows.sort(
      (a, b) =>
        (rises ? 1 : -1) * (isNumber[column] ? a[column][1] - b[column][1] : names.compare(a[column], b[column])),
    );
    fill();
  }
  const heads = header.map((name, i) =>
    el(
      "th",
      { ...align(i), tabIndex: 0, onclick: () => sort(i), onkeydown: event => event.key === "Enter" && sort(i) },
      name,
    ),
  );
  fill();
  return el("div", { className: "scroll" }, el("table", {}, el("thead", {}, el("tr", {}, heads)), body), more);
}
