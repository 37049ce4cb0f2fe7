// The page for `advise --html` on many applications.
import { html } from "../../report/web/dom.js";
import { formatSeconds, plural } from "../../report/web/format.js";
import { section } from "../../report/web/shell.js";
import { numberColumn, table } from "../../report/web/table.js";
import { registerView } from "../../report/web/views.js";

/** @param {RankingRow} row */
function rankedApplication({ name, source, is_incomplete: isIncomplete }) {
  return html(
    "div",
    { class: "ranked-application" },
    html("b", {}, name),
    " ",
    isIncomplete && html("span", { class: "badge" }, "incomplete log"),
    html("p", { class: "omission" }, source),
  );
}

/** @param {RankingRow} row */
function rankedSaving(row) {
  if (row.saving_seconds <= 0) return "none";
  const range = [row.saving_low_seconds, row.saving_high_seconds].map(formatSeconds).join(" to ");
  return html(
    "div",
    {},
    formatSeconds(row.saving_seconds),
    html("p", { class: "omission ranked-range" }, range),
  );
}

/** @param {RankingRow[]} rows */
function rankingSection(rows) {
  /** @type {import("../../report/web/table.js").TableColumn<RankingRow>[]} */
  const columns = [
    { title: "Application", cell: rankedApplication },
    numberColumn("Saving", rankedSaving),
    numberColumn("Of busy time", ({ share }) => share > 0 && `${(100 * share).toFixed(0)}%`),
    { title: "Best advice", kind: "prose", cell: (row) => row.advice },
  ];
  return section("ranking", "The largest saving first", table("Ranking", columns, rows));
}

/** @param {RankingFailure[]} failures Each error names its source. */
function rankingFailureSection(failures) {
  const items = failures.map(({ error }) => html("li", {}, error));
  return section("failures", "Not read", html("ul", {}, ...items));
}

/** @param {RankingReport} data */
function rankingView({ rows, failures }) {
  const title = plural(rows.length, "Spark application");
  document.title = `${title} · kindling`;
  return html(
    "div",
    {},
    html("h1", {}, html("span", {}, title)),
    rankingSection(rows),
    failures.length > 0 && rankingFailureSection(failures),
  );
}

registerView("ranking", rankingView);
