// Draws the page's data with the view that it names.
import { resultsView } from "./results.js";
import { showPage } from "./shell.js";

/** @type {Record<string, (data: any) => HTMLElement>} */
const VIEWS = { results: resultsView };

const pageData = JSON.parse(document.getElementById("data")?.textContent ?? "");
showPage(pageData.version, VIEWS[pageData.view](pageData));
