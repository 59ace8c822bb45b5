"use strict";
// Sorts, filters and pages the tables. Without this script they are whole, and still readable.

const collator = new Intl.Collator("en", { numeric: true });

function element(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

// A number, a text, or null for an empty cell.
function sortKey(cell) {
  const text = (cell?.dataset.sort ?? cell?.textContent ?? "").trim();
  if (text === "" || text === "-") return null;
  const number = Number(text.replace(/[,%\s\u25b2\u25c6\u25cf]/g, ""));
  return Number.isNaN(number) ? text : number;
}

function sorted(rows, column, sign) {
  const keyed = rows.map((row) => [sortKey(row.cells[column]), row]);
  keyed.sort(([a], [b]) => {
    if (a === null || b === null) return (a === null) - (b === null);
    const numeric = typeof a === "number" && typeof b === "number";
    return sign * (numeric ? a - b : collator.compare(a, b));
  });
  return keyed.map(([, row]) => row);
}

function enhance(box) {
  const table = box.querySelector("table");
  const body = table.tBodies[0];
  const step = Number(box.dataset.rows);
  const filter = element("input", { type: "search", placeholder: "Filter", ariaLabel: "Filter" });
  const status = element("span", { role: "status" });
  const more = element("button", { textContent: "Show more" });
  let rows = [...body.rows];
  let limit = step;

  function draw() {
    const wanted = filter.value.trim().toLowerCase();
    const found = rows.filter((row) => !wanted || row.textContent.toLowerCase().includes(wanted));
    const shown = document.createDocumentFragment();
    for (const row of found.slice(0, limit)) shown.append(row);
    body.replaceChildren(shown);
    const count = (n) => n.toLocaleString("en");
    status.textContent = `${count(Math.min(limit, found.length))} of ${count(found.length)}`;
    more.hidden = found.length <= limit;
  }

  const isLinkedTo = document.querySelector(`a[data-filter][href="#${box.closest("section").id}"]`);
  if (rows.length > step || isLinkedTo) {
    const foot = element("p", { className: "table-foot" });
    foot.append(status, more);
    box.prepend(filter);
    box.append(foot);
    filter.addEventListener("input", () => { limit = step; draw(); });
    more.addEventListener("click", () => { limit *= 4; draw(); });
    draw();
  }
  if (!table.classList.contains("sortable")) return;
  const headers = [...table.tHead.rows[0].cells];
  headers.forEach((header, column) => {
    if (!header.textContent) return;
    header.replaceChildren(element("button", { textContent: header.textContent }));
    header.addEventListener("click", () => {
      const first = header.classList.contains("n") ? "descending" : "ascending";
      const other = first === "ascending" ? "descending" : "ascending";
      const order = header.getAttribute("aria-sort") === first ? other : first;
      for (const each of headers) each.removeAttribute("aria-sort");
      header.setAttribute("aria-sort", order);
      rows = sorted(rows, column, order === "ascending" ? 1 : -1);
      draw();
    });
  });
}

document.querySelectorAll(".table").forEach(enhance);

// A link with data-filter narrows the table of the section that it leads to.
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-filter]");
  const filter = link && document.querySelector(`${link.getAttribute("href")} input[type=search]`);
  if (!filter) return;
  // The classes of the default package have no package in their names.
  filter.value = link.dataset.filter.startsWith("(") ? "" : link.dataset.filter;
  filter.dispatchEvent(new Event("input"));
});
