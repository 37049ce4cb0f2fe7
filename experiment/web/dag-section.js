// The section that shows the DAG, a range of stages at a time.
import { controlRow, menu, slider } from "../../report/web/controls.js";
import { drawDag, leastColumnPitch } from "./dag-chart.js";
import { earlierColumn, isLong, stageColumns } from "./dag-layout.js";
import { html } from "../../report/web/dom.js";
import { figure } from "../../report/web/figure.js";
import { formatCount, plural } from "../../report/web/format.js";
import { familyNames } from "./grid.js";
import { section } from "../../report/web/shell.js";

const DAG_ZOOMS = [3, 2, 1.5, 1, 0.75, 0.5, 0.25];

/**
 * Scrolls a frame, and not the page, to centre an element. Of a larger one, it shows the start.
 * @param {Element} frame
 * @param {Element} element
 */
function centreInFrame(frame, element) {
  const [outer, inner] = [frame.getBoundingClientRect(), element.getBoundingClientRect()];
  frame.scrollBy(
    inner.left - outer.left - Math.max(0, frame.clientWidth - inner.width) / 2,
    inner.top - outer.top - Math.max(0, frame.clientHeight - inner.height) / 2,
  );
}

/** @param {Outline} outline */
function dagCaption({ datasets }) {
  const caption =
    "Persisted datasets are coloured. Each dataset sits in the first stage that computes it; a later stage that reads it has a hit or a miss. A stage that computes nothing new has no box.";
  return datasets.some((dataset) => dataset.call_site)
    ? `${caption} Call sites are in italics. Jobs have Spark's ids, but stages are numbered in order.`
    : caption;
}

/**
 * @param {Outline} outline
 * @param {boolean} hasMarks
 */
function dagOmission({ datasets, dataset_count: total }, hasMarks) {
  if (datasets.length === total) return null;
  const share = `${formatCount(datasets.length)} of ${plural(total, "dataset")}`;
  const kept = hasMarks ? `${share}, the advised ones and those near them` : `the first ${share}`;
  return html("p", { class: "omission" }, `Left out: all but ${kept}.`);
}

/**
 * Returns the section, which opens at the first marked dataset, and a way to go to any other.
 * @param {Outline} outline
 * @param {import("./dag-chart.js").DagChart["marks"]} marks
 */
export function dagSection(outline, marks = new Map()) {
  const { datasets } = outline;
  const stages = stageColumns(datasets);
  const leastPitch = leastColumnPitch(datasets, stages);
  const persisted = outline.families.reduce((sum, family) => sum + family.size, 0);
  /**
   * The drawing stays on this dataset until the reader pans.
   * @type {number | null}
   */
  let chosen = [...marks.keys()][0] ?? null;

  const redraw = () => chart.redraw();
  const pan = slider("Pan", stages.length - 1, () => {
    chosen = null;
    redraw();
  });
  const zoomNames = DAG_ZOOMS.map((scale) => `${100 * scale}%`);
  const zoom = menu("Zoom", zoomNames, DAG_ZOOMS.indexOf(1), redraw);
  const fold = menu("Long stages", ["folded", "in full"], 0, redraw);
  fold.node.hidden = !stages.some(isLong);
  pan.node.hidden = stages.length < 2;

  /**
   * Returns the stages to draw. On the page, it also sets the slider to match.
   * @param {number} room In columns.
   * @param {boolean} isOnPage
   */
  function stagesInView(room, isOnPage) {
    // After the first range, one column is kept for parents in earlier stages.
    const last = stages.length <= room ? 0 : stages.length - room + 1;
    const home = stages.findIndex(({ ids }) => ids.some((id) => datasets[id].id === chosen));
    const wanted = home < 0 ? pan.input.valueAsNumber : home - Math.floor((room - 2) / 2);
    const first = Math.max(0, Math.min(wanted, last));
    if (isOnPage) Object.assign(pan.input, { max: last, value: first, disabled: last === 0 });
    return stages.slice(first, first + room - Math.min(first, 1));
  }

  /** @type {import("../../report/web/figure.js").FigureSpec["draw"]} */
  function draw(frameWidth, theme, isOnPage) {
    // Zooming out makes room for more stages. Zooming in enlarges the same ones, which then scroll.
    const scale = DAG_ZOOMS[zoom.input.selectedIndex];
    const leastWidth = Math.min(stages.length, 2) * leastPitch;
    const width = Math.max(frameWidth / Math.min(scale, 1), leastWidth);
    const shown = stagesInView(Math.floor(width / leastPitch), isOnPage);
    const earlier = earlierColumn(datasets, shown);
    const drawing = drawDag(
      {
        datasets,
        families: familyNames(outline),
        marks,
        chosen,
        columns: earlier.ids.length ? [earlier, ...shown] : shown,
        leastPitch,
        folds: fold.input.selectedIndex === 0,
        note:
          shown.length < stages.length
            ? `${formatCount(shown.length)} of ${plural(stages.length, "stage")} shown`
            : "",
      },
      width,
      theme,
    );
    drawing.setAttribute("width", String(Math.round(width * scale)));
    drawing.setAttribute("height", String(Math.ceil(drawing.viewBox.baseVal.height * scale)));
    return drawing;
  }

  const chart = figure({
    id: "dag",
    title: `${plural(outline.dataset_count, "dataset")}, ${formatCount(persisted)} of them persisted`,
    caption: dagCaption(outline),
    savedWidth: 1000,
    draw,
    onDrawn() {
      const shape = chart.frame.querySelector(".chosen");
      if (shape) centreInFrame(chart.frame, shape);
    },
  });
  chart.frame.tabIndex = 0; // so that the arrow keys scroll it
  const node = section(
    "lineage",
    "The DAG and its stages",
    controlRow(zoom, fold, pan),
    chart.node,
    dagOmission(outline, marks.size > 0),
  );

  /** @param {number} id A dataset's `id`. */
  function show(id) {
    chosen = id;
    redraw();
    node.scrollIntoView();
    chart.frame.focus();
  }
  return { node, show };
}
