const data = JSON.parse(document.getElementById("data")?.textContent ?? "");
for (const grid of data.grids) document.body.append(grid.findings.join(" "));
