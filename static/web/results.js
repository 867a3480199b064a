// Reading the results: a chart's figures, and a row's arithmetic.
(() => {
  function readOut(event) {
    const column = event.target.closest?.(".chart .column");
    if (!column) return;
    const readout = column.closest(".chart").querySelector(".readout");
    readout.textContent = column.querySelector("title").textContent;
    readout.classList.add("filled");
  }
  document.addEventListener("pointerover", readOut);
  document.addEventListener("focusin", readOut);

  // A chart is one stop for the Tab key, and the arrow keys move within it.
  document.addEventListener("keydown", (event) => {
    const column = event.target.closest?.(".chart .column");
    if (!column) return;
    const columns = [...column.parentElement.querySelectorAll(".column")];
    const at = columns.indexOf(column);
    const moves = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: columns.length - 1 };
    const next = columns[moves[event.key]];
    if (!next) return;
    event.preventDefault();
    column.tabIndex = -1;
    next.tabIndex = 0;
    next.focus();
  });

  document.addEventListener("submit", async (event) => {
    if (!event.target.matches(".working-form")) return;
    event.preventDefault();
    const button = event.submitter;
    const row = button.closest("tr");
    const wasOpen = button.ariaExpanded === "true";
    button.ariaExpanded = String(!wasOpen);
    if (wasOpen) return row.nextElementSibling.remove();

    const opened = document.createElement("tr");
    opened.className = "opened";
    const cell = opened.insertCell();
    cell.colSpan = row.cells.length;
    cell.textContent = "Working it out…";
    row.after(opened);
    const values = { loan: event.target.elements.loan.value, row: button.value };
    const address = event.target.getAttribute("action");
    await htmx.ajax("post", address, { source: cell, target: cell, values }).catch(() => {});
    if (!cell.firstElementChild) cell.textContent = "The arithmetic could not be fetched.";
  });
})();
