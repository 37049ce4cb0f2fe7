// A DAG, with a box for each stage.
import { layOut } from "./dag-layout.js";
import { adviceMark, drawNode, naturalNodeWidth } from "./dag-node.js";
import { svg } from "../../report/web/dom.js";
import {
  areaKey,
  canvas,
  label,
  legend,
  MOST_KEY_WIDTH,
  path,
  stroke,
  textWidth,
} from "../../report/web/drawing.js";

/** @typedef {import("./dag-layout.js").Column} Column */
/** @typedef {import("./dag-layout.js").DagNode} DagNode */
/** @typedef {DagNode & {left: number, right: number, top: number, bottom: number}} PlacedNode */

/**
 * @typedef {object} DagChart
 * @property {Dataset[]} datasets
 * @property {string[]} families
 * @property {Map<number, number[]>} marks By a dataset's `id`, the numbers of the advice on it.
 * @property {number | null} chosen The `id` of the dataset that the reader was taken to.
 * @property {Column[]} columns
 * @property {number} leastPitch Of the columns.
 * @property {boolean} folds Whether the middle of a long column becomes one node.
 * @property {string} note Printed at the foot.
 */

const HEADING_HEIGHT = 32;
const ROW_GAP = 18;
const GUTTER = 40;
const PADDING = 7;
const MOST_STRETCH = 90; // beyond the least pitch, which leaves a node narrower than a phone
const LANE_PITCH = 7;
const MOST_LANES = 8;

/**
 * The least distance from one column to the next, which is greater if the names are long.
 * @param {Dataset[]} datasets
 * @param {Column[]} columns
 */
export function leastColumnPitch(datasets, columns) {
  const widths = columns.flatMap(({ title, subtitle, prefix, ids }) => [
    textWidth(`${title} ${subtitle}`),
    ...ids.map((id) => naturalNodeWidth(datasets[id], prefix)),
  ]);
  const widest = widths.reduce((a, b) => Math.max(a, b), 0);
  return Math.min(Math.max(Math.ceil(widest) + GUTTER + 2 * PADDING, 160), 300);
}

/**
 * @param {string} d
 * @param {[number, number, number]} tip Its x, its y and its angle.
 * @param {boolean} isWide
 * @param {import("../../report/web/theme.js").Theme} theme
 */
function arrow(d, [x, y, angle], isWide, theme) {
  const colour = isWide ? theme.ink : theme.muted;
  return svg(
    "g",
    {},
    stroke(d, colour, {
      "stroke-width": isWide ? 1.5 : 1,
      "stroke-dasharray": isWide ? "4 2" : null,
    }),
    svg("path", {
      d: "M0 0l-6 -3.2v6.4z",
      fill: colour,
      transform: path`translate(${x} ${y}) rotate(${angle})`,
    }),
  );
}

/**
 * @param {PlacedNode} from
 * @param {PlacedNode} to
 * @param {{index: number, y: number} | null} lane Above the boxes, for an edge that runs there.
 * @returns {[string, [number, number, number]]} The edge's path, and the tip of its arrow.
 */
function edgeRoute(from, to, lane) {
  const [x0, y0] = [from.right, (from.top + from.bottom) / 2];
  const [x1, y1] = [to.left, (to.top + to.bottom) / 2];
  if (from.column === to.column && to.row === from.row + 1) {
    const x = (to.left + to.right) / 2;
    return [path`M${x} ${from.bottom}V${to.top - 5}`, [x, to.top - 1, 90]];
  }
  if (from.column === to.column)
    return [path`M${x0} ${y0 + 7}h12V${y1 - 7}h-7`, [x0 + 1, y1 - 7, 180]];
  if (!lane) {
    const bend = (x0 + x1) / 2 + 4;
    const d = path`M${x0} ${y0}h10C${bend + 6} ${y0} ${bend - 10} ${y1} ${x1 - 12} ${y1}h6`;
    return [d, [x1 - 1, y1, 0]];
  }
  const [up, down, y] = [x0 + 11 + lane.index, x1 - 14 - lane.index, lane.y];
  const d = path`M${x0} ${y0 - 7}H${up - 4}q4 0 4 -4V${y + 4}q0 -4 4 -4H${down - 4}q4 0 4 4V${y1 - 11}q0 4 4 4H${x1 - 5}`;
  return [d, [x1 - 1, y1 - 7, 0]];
}

/**
 * @param {Column} column
 * @param {{x: number, y: number, width: number, height: number}} box
 * @param {import("../../report/web/theme.js").Theme} theme
 */
function stageBox({ title, subtitle }, box, theme) {
  const y = box.y + 13;
  return svg(
    "g",
    { class: "stage", fill: theme.muted, "font-size": 11 },
    svg("rect", { ...box, rx: 6, fill: subtitle ? theme.panel : "none", stroke: theme.grid }),
    label(box.x + PADDING, y, title, "start", { "font-weight": "bold" }),
    label(box.x + box.width - PADDING, y, subtitle, "end"),
  );
}

/**
 * Names that the legend would cut short, such as SQL plans, are left to the nodes.
 * @param {string[]} families
 * @param {import("../../report/web/theme.js").Theme} theme
 */
function familyKeys(families, theme) {
  return families.some((name) => textWidth(name) > MOST_KEY_WIDTH)
    ? [areaKey("persisted, in any colour", theme.areas[0])]
    : families.map((name, i) => areaKey(name, theme.areas[i]));
}

/**
 * @param {DagChart} chart
 * @param {import("../../report/web/theme.js").Theme} theme
 */
function dagKeys(chart, theme) {
  const plain = svg("rect", {
    x: -4,
    y: -6,
    width: 12,
    height: 12,
    rx: 2,
    fill: "none",
    stroke: theme.muted,
  });
  const advised = {
    name: "advised, with the advice's number",
    icon: adviceMark(-8, 0, [1], theme),
  };
  return [
    ...(chart.marks.size > 0 ? [advised] : []),
    ...familyKeys(chart.families, theme),
    { name: "not persisted", icon: plain },
    { name: "narrow", icon: arrow("M-10 0h16", [10, 0, 0], false, theme) },
    { name: "shuffle", icon: arrow("M-10 0h16", [10, 0, 0], true, theme) },
    { name: "a job's result", icon: svg("circle", { cx: 4, r: 4 }) },
  ];
}

/**
 * @param {DagChart} chart
 * @param {number} width
 * @param {import("../../report/web/theme.js").Theme} theme
 */
export function drawDag(chart, width, theme) {
  const { nodes, edges } = layOut(chart);
  const head = legend(dagKeys(chart, theme), width);
  // An edge that skips a column runs above the boxes, in a lane that its parent's edges share.
  const farParents = [
    ...new Set(
      edges.filter(({ from, to }) => to.column - from.column > 1).map((edge) => edge.from),
    ),
  ];
  const top = head.height + LANE_PITCH * Math.min(farParents.length, MOST_LANES) + 4;
  const pitch = Math.min(
    (width + GUTTER - 14) / chart.columns.length,
    chart.leastPitch + MOST_STRETCH,
  );
  const nodeWidth = pitch - GUTTER - 2 * PADDING;

  /** @type {Map<DagNode, PlacedNode>} */
  const places = new Map();
  const nextTops = chart.columns.map(() => top + HEADING_HEIGHT);
  const shapes = nodes.map((node) => {
    const { shape, height } = drawNode(chart, node, nodeWidth, theme);
    const [left, y] = [pitch * node.column + PADDING, nextTops[node.column]];
    places.set(node, { ...node, left, right: left + nodeWidth, top: y, bottom: y + height });
    nextTops[node.column] += height + ROW_GAP;
    shape.setAttribute("transform", path`translate(${left} ${y})`);
    return shape;
  });
  const bottom = Math.max(top + HEADING_HEIGHT, ...nextTops) - ROW_GAP + 10;

  const boxes = chart.columns.map((column, i) => {
    const box = { x: pitch * i + 0.5, y: top, width: pitch - GUTTER - 1, height: bottom - top };
    return stageBox(column, box, theme);
  });
  const placeOf = (/** @type {DagNode} */ node) => /** @type {PlacedNode} */ (places.get(node));
  const arrows = edges.map(({ from, to, isWide }) => {
    const isDirect = to.column - from.column === 1 && !farParents.includes(from);
    const index = Math.max(0, farParents.indexOf(from)) % MOST_LANES;
    const lane = isDirect ? null : { index, y: top - LANE_PITCH * (index + 1) };
    return arrow(...edgeRoute(placeOf(from), placeOf(to), lane), isWide, theme);
  });
  const note = chart.note && label(0, bottom + 13, chart.note, "start", { fill: theme.muted });
  const height = bottom + (note ? 24 : 2);
  return canvas(width, height, theme, head.node, ...boxes, ...arrows, ...shapes, note);
}
