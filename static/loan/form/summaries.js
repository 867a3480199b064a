// Keeps each folded group's summary current, as calculator/loan/form/groups.py first wrote it.
import { input } from "./inputs.js";

const plain = (text) => text.replace(/[$%\s]|\.0+$/g, "").toLowerCase();

function counted(events) {
  const isFilled = (row) => [...row.querySelectorAll("[type=text]")].some((cell) => cell.value.trim());
  const rows = [...events.querySelectorAll(".event-rows > *")].filter(isFilled);
  const count = rows.length + (events.querySelector("textarea").value.match(/^(?![^\w\n]*total).*\d/gim)?.length ?? 0);
  const noun = events.dataset.brief + (count === 1 ? "" : "s");
  return count ? `${count.toLocaleString("en-US")} ${noun}` : "";
}

function said(field) {
  if (field.matches(".events")) return counted(field);
  const { brief, usual } = field.dataset;
  const control = field.querySelector("input, select");
  // The day through which the payments are complete is part of their list.
  if (control.name.endsWith("paid_through") && counted(field.parentElement.querySelector(".events"))) return "";
  let text = control.value.trim();
  if (control.type === "checkbox") return control.checked ? brief : "";
  if (!text || plain(text) === plain(usual)) return "";
  if (control.matches("select")) {
    const label = control.selectedOptions[0].text;
    text = label[0].toLowerCase() + label.slice(1);
  }
  const unit = /[a-z]/i.test(text) ? "" : input(field, "term_unit").value;
  return brief.replace("{unit}", unit).replace("{}", () => text.replace(/ ?%$/, "")).trim();
}

export function summarize(root) {
  for (const group of root.querySelectorAll(".groups > details")) {
    const parts = [...group.querySelectorAll("[data-brief]")].map(said).filter(Boolean);
    const brief = group.querySelector(".group-value");
    const more = parts.length > 1 ? ` +${parts.length - 1} more` : "";
    const text = parts.length ? parts[0] + more : brief.dataset.empty;
    if (brief.textContent !== text) brief.textContent = text;
    brief.classList.toggle("set", parts.length > 0);
  }
}

document.addEventListener("input", ({ target }) => {
  const part = target.closest("[data-prefix]");
  if (part && (part.matches(".groups") || target.matches("select, [type=checkbox]"))) {
    summarize(part.parentElement);
  }
});
document.addEventListener("edited", ({ target }) => summarize(target), true);
document.addEventListener("summarize", ({ target }) => summarize(target.parentElement));
