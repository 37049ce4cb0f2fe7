// Tables, whole or a page at a time.
import { button } from "./controls.js";
import { html } from "./dom.js";
import { formatCount } from "./format.js";

/**
 * @template Row
 * @typedef {object} TableColumn
 * @property {string} title
 * @property {(row: Row) => import("./dom.js").Child} cell
 * @property {"number" | "prose"} [kind]
 */

const PAGE_ROWS = 12;

/**
 * @template Row
 * @param {string} title
 * @param {(row: Row) => import("./dom.js").Child} cell
 * @returns {TableColumn<Row>}
 */
export function numberColumn(title, cell) {
  return { title, cell, kind: "number" };
}

/**
 * @template Row
 * @param {string} name
 * @param {TableColumn<Row>[]} columns
 * @param {Row[]} rows
 */
export function table(name, columns, rows) {
  const head = columns.map(({ title, kind }) =>
    html("th", { scope: "col", class: kind ?? null }, title),
  );
  const body = rows.map((row) =>
    html(
      "tr",
      {},
      ...columns.map(({ title, cell, kind }) =>
        html("td", { class: kind ?? null, "data-title": title }, cell(row)),
      ),
    ),
  );
  return html(
    "div",
    { class: "scroller", role: "region", "aria-label": name, tabindex: 0 },
    html("table", {}, html("thead", {}, html("tr", {}, ...head)), html("tbody", {}, ...body)),
  );
}

/**
 * @template Row
 * @param {string} name
 * @param {TableColumn<Row>[]} columns
 */
export function pagedTable(name, columns) {
  /** @type {Row[]} */
  let rows = [];
  let first = 0;
  const holder = html("div");
  const status = html("span", { role: "status" });
  const previous = button("Previous", () => turnTo(first - PAGE_ROWS));
  const next = button("Next", () => turnTo(first + PAGE_ROWS));

  /** @param {number} row */
  function turnTo(row) {
    if (row < 0 || (row > 0 && row >= rows.length)) return;
    first = row;
    const end = Math.min(first + PAGE_ROWS, rows.length);
    holder.replaceChildren(rows.length ? table(name, columns, rows.slice(first, end)) : "");
    status.textContent = rows.length
      ? `${formatCount(first + 1)} to ${formatCount(end)} of ${formatCount(rows.length)}`
      : "None to show.";
    // A disabled button would drop the keyboard's focus.
    previous.ariaDisabled = String(first === 0);
    next.ariaDisabled = String(end === rows.length);
    previous.hidden = next.hidden = rows.length <= PAGE_ROWS;
  }

  return {
    node: html(
      "div",
      { class: "flowing" },
      html("div", { class: "bar" }, status, previous, next),
      holder,
    ),
    /** @param {Row[]} newRows */
    show(newRows) {
      rows = newRows;
      turnTo(0);
    },
  };
}
