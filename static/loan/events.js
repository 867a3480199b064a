// Adds and removes the rows of dated events, and takes many lines pasted into one.
(() => {
  const isBlank = (row) => [...row.querySelectorAll("[type=text]")].every((input) => !input.value.trim());

  // The server skips blank rows and numbers the rest, and its messages go by those numbers.
  function renumber(events) {
    let filled = 0;
    events.querySelectorAll(".event-rows > *").forEach((row, place) => {
      const id = `${events.id}-${isBlank(row) ? `blank-${place}` : filled++}`;
      if (row.id === id) return;
      row.id = id;
      row.querySelector(".message").id = `${id}-error`;
      row.setAttribute("aria-describedby", `${id}-error`);
    });
  }

  document.addEventListener("input", (event) => {
    const events = event.target.closest(".events");
    if (events) renumber(events);
    if (!event.target.name?.endsWith("payment_method")) return;
    const loan = event.target.closest("[data-prefix]") ?? event.target.form;
    for (const list of loan.querySelectorAll(".events[data-method]")) {
      [...list.querySelectorAll(".event-rows > *")].filter(isBlank).forEach(startAsUsual);
    }
  });

  // Under fixed principal a new rate change keeps the payment.
  function startAsUsual(row) {
    const { method, option } = row.closest(".events").dataset;
    if (!method) return;
    const select = row.querySelector("select");
    const prefix = select.name.match(/^o\d-/)?.[0] ?? "";
    const applies = select.form.elements[`${prefix}payment_method`].value === method;
    select.value = applies ? option : select.options[0].value;
  }

  // An input would squeeze a spreadsheet's cells into one line.
  document.addEventListener("paste", (event) => {
    const row = event.target.closest?.(".events .event-row");
    const text = event.clipboardData.getData("text").trim();
    if (!row || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    const lines = row.closest(".events").querySelector("textarea");
    // Column titles are only looked for on the first line.
    const added = lines.value.trim() ? text.replace(/^[^\d\n]*\n/, "") : text;
    lines.value = `${lines.value.trim()}\n${added}`.trim();
    lines.closest("details").open = true;
    lines.focus();
    if (isBlank(row)) row.remove();
    lines.dispatchEvent(new Event("input", { bubbles: true }));
  });

  function addRow(events) {
    const rows = events.querySelector(".event-rows");
    rows.append(events.querySelector("template").content.cloneNode(true));
    renumber(events);
    startAsUsual(rows.lastElementChild);
    return rows.lastElementChild;
  }

  document.addEventListener("opened", ({ target }) => addRow(target));

  document.addEventListener("click", (event) => {
    // A payment that could not be read stands in a row of its own, outside any list of rows.
    const unread = event.target.closest(".history [data-remove]");
    const { form } = unread ?? {};
    unread?.closest(".event-row").remove();
    form?.dispatchEvent(new Event("edited"));

    const button = event.target.closest("[data-add], [data-remove]");
    const events = button?.closest(".events");
    if (!events) return;
    const rows = events.querySelector(".event-rows");
    if (button.matches("[data-remove]")) {
      button.closest(".event-row").remove();
      events.querySelector("[data-add]").focus();
      renumber(events);
      events.closest("form").dispatchEvent(new Event("edited"));
    } else if (rows.childElementCount >= Number(events.dataset.limit)) {
      events.querySelector(".message").textContent =
        `A loan can have at most ${Number(events.dataset.limit).toLocaleString("en-US")} ${events.dataset.nouns}.`;
    } else {
      addRow(events).querySelector("input").focus();
    }
  });
})();
