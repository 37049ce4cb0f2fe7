// One node of a DAG: a dataset with its whole name and call site, or a fold of several datasets.
import { svg } from "../../report/web/dom.js";
import {
  label,
  LINE_HEIGHT,
  path,
  textBlock,
  textWidth,
  wrapText,
} from "../../report/web/drawing.js";
import { formatCount, plural } from "../../report/web/format.js";

/** @typedef {import("./dag-chart.js").DagChart} DagChart */
/** @typedef {import("../../report/web/theme.js").Theme} Theme */

const TEXT_INSET = 6;
const MARK_HEIGHT = 16;

/**
 * The width of a node in which neither the name nor the call site wraps.
 * @param {Dataset} dataset
 * @param {string} prefix Of its name, which its column shows instead.
 */
export function naturalNodeWidth({ name, call_site: site = "" }, prefix) {
  return Math.max(textWidth(name.slice(prefix.length)), textWidth(site)) + 2 * TEXT_INSET;
}

/**
 * The numbers of the advice on a dataset, in a row that starts at `x` and has its middle at `y`.
 * @param {number} x
 * @param {number} y
 * @param {number[]} numbers
 * @param {Theme} theme
 */
export function adviceMark(x, y, numbers, theme) {
  const text = numbers.join(", ");
  const width = textWidth(text) + 11;
  return svg(
    "g",
    { class: "mark", transform: path`translate(${x} ${y})` },
    svg("rect", { y: -MARK_HEIGHT / 2, width, height: MARK_HEIGHT, rx: MARK_HEIGHT / 2 }),
    label(width / 2, 0, text, "middle", { fill: theme.paper, "font-weight": "bold" }),
  );
}

/**
 * @param {Dataset[]} members
 * @param {number} width
 * @param {Theme} theme
 */
function drawFold(members, width, theme) {
  const height = LINE_HEIGHT + 2 * TEXT_INSET;
  const box = { width, height, rx: 4, fill: theme.paper, stroke: theme.muted };
  const persisted = members.filter((dataset) => dataset.family !== null).length;
  const text = `${formatCount(members.length)} more`;
  const shape = svg(
    "g",
    { class: "dataset" },
    svg("title", {}, `${plural(members.length, "dataset")}, ${formatCount(persisted)} persisted`),
    svg("rect", { ...box, "stroke-dasharray": "2 2" }),
    label(width / 2, height / 2, text, "middle", { fill: theme.muted }),
  );
  return { shape, height };
}

/** @param {Dataset} dataset */
function datasetTip({ name, partitions, family, actions }) {
  const facts = [
    plural(partitions, "partition"),
    family !== null && "persisted",
    actions && `result of ${plural(actions, "job")}`,
  ];
  return svg("title", {}, `${name}: ${facts.filter(Boolean).join(", ")}`);
}

/**
 * @param {DagChart} chart
 * @param {Dataset} dataset
 * @param {string} prefix Of its name, which its column shows instead.
 * @param {number} width
 * @param {Theme} theme
 */
function drawDataset(chart, dataset, prefix, width, theme) {
  const numbers = chart.marks.get(dataset.id);
  const isChosen = dataset.id === chart.chosen;
  const name = wrapText(dataset.name.slice(prefix.length), width - 2 * TEXT_INSET);
  const site = wrapText(dataset.call_site ?? "", width - 2 * TEXT_INSET);
  const nameTop = numbers ? MARK_HEIGHT / 2 + 2 : TEXT_INSET;
  const siteTop = nameTop + LINE_HEIGHT * Math.max(name.length, 1);
  const height = siteTop + LINE_HEIGHT * site.length + TEXT_INSET;

  const box = { width, height, rx: 4 };
  const colour = dataset.family === null ? null : theme.areas[dataset.family];
  const tint = { fill: colour, "fill-opacity": 0.35, stroke: colour, "stroke-width": 2.5 };
  const border = { fill: "none", stroke: theme.ink, "stroke-width": isChosen ? 4 : 2 };
  // The muted colour is too faint on a tint.
  const siteStyle = { class: "site", fill: colour ? null : theme.muted, "font-style": "italic" };
  const shape = svg(
    "g",
    { class: isChosen ? "dataset chosen" : "dataset" },
    datasetTip(dataset),
    svg("rect", { ...box, fill: theme.paper, stroke: theme.muted }),
    colour && svg("rect", { ...box, ...tint, class: "persisted" }),
    numbers ? svg("rect", { ...box, ...border }) : null,
    dataset.actions > 0 && svg("circle", { cx: width - 1, cy: 1, r: 4 }),
    textBlock(TEXT_INSET, nameTop, name, { class: "name" }),
    site.length > 0 && textBlock(TEXT_INSET, siteTop, site, siteStyle),
    numbers ? adviceMark(TEXT_INSET, 0, numbers, theme) : null,
  );
  return { shape, height };
}

/**
 * Draws a node with its top left corner at 0,0. It is as tall as its text needs.
 * @param {DagChart} chart
 * @param {import("./dag-layout.js").DagNode} node
 * @param {number} width
 * @param {Theme} theme
 */
export function drawNode(chart, node, width, theme) {
  const members = node.ids.map((id) => chart.datasets[id]);
  return members.length > 1
    ? drawFold(members, width, theme)
    : drawDataset(chart, members[0], chart.columns[node.column].prefix, width, theme);
}
