// The button in a date's input opens the browser's calendar. The text stays what is sent.
import { announce } from "./inputs.js";

const WRITTEN = new Intl.DateTimeFormat("en-US", { dateStyle: "medium", timeZone: "UTC" });

// Only for choosing the month to open on. The server reads what was typed.
function isoDay(text) {
  if (/^\d{4}-\d\d-\d\d$/.test(text)) return text;
  const day = new Date(`${text.replace(/(?<=\d)(st|nd|rd|th)\b/, "")} UTC`);
  return text && !Number.isNaN(+day) ? day.toISOString().slice(0, 10) : "";
}

document.addEventListener("click", ({ target }) => {
  if (!target.matches(".calendar")) return;
  const text = target.previousElementSibling;
  document.querySelector(".picker")?.remove();
  const picker = Object.assign(document.createElement("input"), {
    type: "date",
    className: "picker",
    tabIndex: -1,
    ariaHidden: "true",
    min: "1900-01-01",
    max: "2399-12-31",
    value: isoDay(text.value.trim()),
  });
  picker.addEventListener("input", (event) => event.stopPropagation());
  picker.addEventListener("change", (event) => {
    event.stopPropagation();
    text.value = picker.value ? WRITTEN.format(picker.valueAsDate) : "";
    announce(text);
  });
  target.after(picker);
  picker.getBoundingClientRect(); // The calendar opens where its input has been laid out.
  if (picker.showPicker) picker.showPicker();
  else picker.focus();
});
