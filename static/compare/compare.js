// Keeps the term sheets in step with the results, which say which rows differ.
import "../loan/form/calendar.js";

const sheets = document.querySelector(".term-sheets");

document.addEventListener("htmx:afterSwap", ({ target }) => {
  if (target.id !== "results") return;
  const differing = target.querySelector("[data-differing]").dataset.differing.split(" ");
  for (const cell of sheets.querySelectorAll("[data-row]")) {
    cell.classList.toggle("differs", differing.includes(cell.dataset.row));
  }
});

sheets.addEventListener("input", ({ target }) => {
  const sheet = target.closest(".term-sheet");
  if (target.name.endsWith("-term_unit")) sheet.querySelector(".length-unit").textContent = target.value;
  // The date belonged to another index's history.
  const through = target.name.endsWith("-index") && sheet.querySelector("[name$='-index_through']");
  if (through) through.value = "";
});

// A term or an offer that has just been added is ready to be typed in.
const added = document.querySelector("#new-term, .term-sheet:target");
added?.querySelector("input, select, button")?.focus();

// Typing in the menu narrows it, and calculates nothing. Enter takes the first term left.
const menu = document.querySelector(".add-row");
const search = menu.querySelector("input");
menu.addEventListener("toggle", () => menu.open && search.focus());
search.addEventListener("input", (event) => {
  event.stopPropagation();
  const words = search.value.toLowerCase().split(" ");
  for (const button of menu.querySelectorAll("button")) {
    const known = `${button.textContent} ${button.dataset.search}`.toLowerCase();
    button.hidden = !words.every((word) => known.includes(word));
  }
  menu.querySelector(".help").hidden = Boolean(menu.querySelector("button:not([hidden])"));
});
menu.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target === search) {
    event.preventDefault();
    menu.querySelector("button:not([hidden])")?.click();
  } else if (event.key === "Escape") {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});
