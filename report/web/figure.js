// A chart on the page: drawn to fit, in the page's theme, and ready to save.
import { button } from "./controls.js";
import { html, svg } from "./dom.js";
import { currentTheme, LIGHT } from "./theme.js";

/** @typedef {import("./theme.js").Theme} Theme */

/**
 * @typedef {object} FigureSpec
 * @property {string} id Also names the saved file.
 * @property {string} title
 * @property {string} caption
 * @property {number} savedWidth So that a saved chart does not depend on the window.
 * @property {(width: number, theme: Theme, isOnPage: boolean) => SVGSVGElement} draw
 * @property {() => void} [onDrawn] Called whenever a new drawing is on the page.
 */

/** @param {FigureSpec} spec */
function saveFigure(spec) {
  const chart = spec.draw(spec.savedWidth, LIGHT, false);
  chart.prepend(svg("title", {}, spec.title));
  const text = `<?xml version="1.0" encoding="UTF-8"?>\n${new XMLSerializer().serializeToString(chart)}\n`;
  const href = URL.createObjectURL(new Blob([text], { type: "image/svg+xml" }));
  html("a", { href, download: `kindling-${spec.id}.svg` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @param {FigureSpec} spec */
export function figure(spec) {
  const frame = html("div", { class: "chart", role: "img", "aria-label": spec.title });
  const save = button("Save SVG", () => saveFigure(spec));
  save.setAttribute("aria-label", `Save SVG: ${spec.title}`);
  const node = html(
    "figure",
    { id: spec.id },
    html("div", { class: "bar" }, html("h3", {}, spec.title), save),
    frame,
    html("figcaption", {}, spec.caption),
  );
  let width = 0;
  const redraw = () => {
    if (width === 0) return;
    frame.replaceChildren(spec.draw(width, currentTheme(), true));
    spec.onDrawn?.();
  };
  // The toolbar is observed for resizing, because redrawing the chart does not change its size.
  new ResizeObserver(() => {
    if (frame.clientWidth === width) return;
    width = frame.clientWidth;
    requestAnimationFrame(redraw);
  }).observe(node.children[0]);
  node.addEventListener("themechange", redraw);
  return { node, frame, redraw };
}
