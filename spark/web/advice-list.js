// The table of advice: each item with its number, its datasets and what it saves.
import { button } from "../../report/web/controls.js";
import { html } from "../../report/web/dom.js";
import { formatSeconds, plural } from "../../report/web/format.js";
import { section } from "../../report/web/shell.js";
import { numberColumn, table } from "../../report/web/table.js";

/** @typedef {((id: number) => void) | null} ShowDataset Null if the page has no DAG. */

const MOST_LISTED_DATASETS = 3;

/**
 * A saving's range, with its estimate.
 * @param {(size: number) => string} format It is given no negative number.
 * @param {number} estimate
 */
function savingCell(format, estimate = 0, low = estimate, high = estimate) {
  if (estimate === 0 && low === 0 && high === 0) return "none";
  const signed = (/** @type {number} */ value) => (value < 0 ? "−" : "") + format(Math.abs(value));
  if (signed(low) === signed(high)) return signed(estimate);
  const range = `${signed(low)} to ${signed(high)}`;
  return html("span", {}, range, " ", html("small", {}, `estimate ${signed(estimate)}`));
}

/** @param {number} seconds */
function formatSavedTime(seconds) {
  return seconds === 0 ? "0 s" : formatSeconds(seconds);
}

/** @param {number} share */
function formatSavedShare(share) {
  return `${Number((100 * share).toFixed(share < 0.0095 ? 1 : 0))}%`;
}

/**
 * @param {AdvisedDataset} dataset
 * @param {ShowDataset} show
 */
function advisedDatasetItem({ id, name, call_site: site = "", in_library: isInLibrary }, show) {
  const link = show && button("Show", () => show(id));
  link?.setAttribute("aria-label", `Show in the DAG: ${name}`);
  const library = isInLibrary ? html("span", { class: "badge" }, "inside a library") : null;
  return html("li", {}, link, name, " ", html("i", {}, site), " ", library);
}

/**
 * @param {Advice} advice
 * @param {number} number
 * @param {ShowDataset} show
 */
function adviceCell({ text, datasets }, number, show) {
  const items = datasets.map((dataset) => advisedDatasetItem(dataset, show));
  const others = items.splice(MOST_LISTED_DATASETS);
  const summary = html("summary", {}, plural(others.length, "more dataset"));
  return html(
    "div",
    { class: "advice" },
    html("b", { class: "mark" }, String(number)),
    html(
      "div",
      {},
      text,
      items.length > 0 && html("ul", {}, ...items),
      others.length > 0 && html("details", {}, summary, html("ul", {}, ...others)),
    ),
  );
}

/** @param {AdviceReport} data */
function adviceFootnote({ advice, untried_changes: untried }) {
  const sentences = ["Each saving is estimated alone, so the savings do not add up."];
  if (advice.some((item) => (item.saving_low_seconds ?? item.saving_seconds) < 0))
    sentences.push("A negative saving is a slower run.");
  if (untried > 0) sentences.push(`Not simulated: ${plural(untried, "less promising change")}.`);
  return html("p", { class: "omission" }, sentences.join(" "));
}

/**
 * @param {AdviceReport} data
 * @param {ShowDataset} show
 */
export function adviceSection(data, show) {
  const { advice } = data;
  /** @type {import("../../report/web/table.js").TableColumn<Advice>[]} */
  const columns = [
    {
      title: "Advice",
      kind: "prose",
      cell: (item) => adviceCell(item, advice.indexOf(item) + 1, show),
    },
    numberColumn("Saving", (item) =>
      savingCell(
        formatSavedTime,
        item.saving_seconds,
        item.saving_low_seconds,
        item.saving_high_seconds,
      ),
    ),
  ];
  if (data.busy_seconds)
    columns.push(
      numberColumn("Share of busy time", (item) =>
        savingCell(
          formatSavedShare,
          item.saving_share,
          item.saving_low_share,
          item.saving_high_share,
        ),
      ),
    );
  const rows = html("div", { class: "flowing" }, table("Advice", columns, advice));
  return section("advice", "Advice", rows, adviceFootnote(data));
}
