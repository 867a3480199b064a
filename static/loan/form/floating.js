// Fills a floating rate's fields from a preset, a file or the history. The server works them out,
// as it does for a page without scripts (calculator/loan/form/floating.py).
import { announce, input } from "./inputs.js";

const named = (element, name) => element.matches(`[name="${name}"], [name$="-${name}"]`);
let latest = 0;

async function fill(control, name, value, quietly = false) {
  const rate = control.closest(".rate-terms");
  const { prefix } = rate.closest("[data-prefix]").dataset;
  const values = rate.querySelector(".events");
  const message = name === "preset" ? rate.querySelector(".message") : values.querySelector(".message");
  const body = new FormData();
  for (const [key, text] of new FormData(control.closest("form"))) {
    if (typeof text === "string") body.append(key, text);
  }
  body.set("prefix", prefix);
  body.set(prefix ? `${prefix}-${name}` : name, value);
  const turn = ++latest;
  let reply;
  try {
    const response = await fetch(rate.querySelector(".preset").dataset.url, { method: "POST", body });
    const explained = response.headers.get("Content-Type")?.startsWith("text/plain");
    reply = explained ? { errors: [await response.text()] } : await response.json();
  } catch {
    reply = { errors: ["The server could not answer. Nothing was changed. Try again in a moment."] };
  }
  if (turn !== latest) return;
  const refusal = Object.values(reply.errors).join(" ");
  if (name === "preset") control.toggleAttribute("data-unfilled", Boolean(refusal));
  if (!(refusal && quietly)) message.textContent = refusal;
  if (refusal) return;
  for (const [field, text] of Object.entries(reply.changes)) input(rate, field).value = text;
  if (name === "preset") {
    if ("index" in reply.changes) rate.querySelector(".other-history")?.remove();
    if (input(rate, "index").value === "custom") values.closest("details").open = true;
  } else {
    values.querySelector(".event-rows").replaceChildren();
    values.querySelector(".paste").open = true;
    values.querySelector("textarea").rows = 10;
  }
  announce(input(rate, "lookback_unit"));
}

// These inputs are no terms of the loan, so nothing is calculated until they have been acted on.
document.addEventListener(
  "input",
  (event) => {
    const { target } = event;
    const rate = target.closest(".rate-terms");
    if (!rate) return;
    if (target.matches(".preset, [type=file]")) {
      event.stopPropagation();
      target.removeAttribute("name");
      if (target.files?.length) fill(target, "index_file", target.files[0]).then(() => (target.value = ""));
      else if (target.value) fill(target, "preset", target.value);
    } else if (named(target, "index") || named(target, "index_through")) {
      // The date belonged to another index's history.
      if (named(target, "index")) input(rate, "index_through").value = "";
      rate.querySelector(".other-history")?.remove();
    }
    if (["index", "reset", "first_reset", "lookback"].some((name) => named(target, name))) {
      rate.querySelector(".preset").value = "";
    }
    if (named(target, "index_latest")) {
      const through = input(rate, "index_through");
      target.dataset.was ??= through.value;
      through.value = target.checked ? "" : target.dataset.was;
    }
  },
  true,
);

// A usual note's first reset is counted from the start date, which stands after it in the form.
document.addEventListener("input", ({ target }) => {
  const preset = named(target, "start") && target.closest("[data-prefix]")?.querySelector(".preset");
  if (!preset?.value) return;
  const dated = input(preset, "first_reset").value || preset.hasAttribute("data-unfilled");
  if (dated) fill(preset, "preset", preset.value, true);
});

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-copy-history]")) fill(target, "index_copy", "true");
});
