// Fills a floating rate's fields from a preset, a file or the history. The server works them out,
// as it does for a page without scripts (calculator/loan/form/floating.py).
import { announce, ask } from "./inputs.js";
import { place } from "./terms.js";

const preset = document.querySelector(".preset");
const { form } = preset;
const inputs = form.elements;
let latest = 0;

// These belonged to another index.
function dropOldIndex() {
  if (inputs.index_through) inputs.index_through.value = "";
  form.querySelector(".other-history")?.remove();
  document.getElementById("todays-rate").replaceChildren();
}

async function fill(name, value, quietly = false) {
  const turn = ++latest;
  const reply = await ask(form, { [name]: value });
  if (turn !== latest) return;
  const values = document.getElementById("id_index_rate");
  const refusal = Object.values(reply.errors).join(" ");
  const message = document.getElementById(name === "preset" ? "id_index-error" : "id_index_rate-error");
  if (name === "preset") preset.toggleAttribute("data-unfilled", Boolean(refusal));
  if (!(refusal && quietly)) message.textContent = refusal;
  if (refusal) return;
  if ("index" in reply.changes) dropOldIndex();
  place(reply.terms);
  for (const [field, text] of Object.entries(reply.changes)) {
    if (inputs[field]) inputs[field].value = text;
  }
  if (name !== "preset") {
    values.querySelector(".event-rows").replaceChildren();
    values.querySelector(".paste").open = true;
    values.querySelector("textarea").rows = 10;
  }
  announce(inputs.margin);
}

// A preset and a file are no terms of the loan, so nothing is calculated until they are acted on.
form.addEventListener(
  "input",
  (event) => {
    const { target } = event;
    if (target.matches(".preset, .index-sources [type=file]")) {
      event.stopPropagation();
      target.removeAttribute("name");
      if (target.files?.length) fill("index_file", target.files[0]).then(() => (target.value = ""));
      else if (target.value) fill("preset", target.value);
    }
    if (target.name === "index") dropOldIndex();
    if (target.name === "index_through") form.querySelector(".other-history")?.remove();
    if (["index", "reset", "first_reset", "lookback"].includes(target.name)) preset.value = "";
    if (target.name === "index_latest") {
      target.dataset.was ??= inputs.index_through.value;
      inputs.index_through.value = target.checked ? "" : target.dataset.was;
    }
  },
  true,
);

// A preset's first reset is counted from the start date, which stands after it in the form.
inputs.start.addEventListener("input", () => {
  const dated = inputs.first_reset?.value || preset.hasAttribute("data-unfilled");
  if (preset.value && dated) fill("preset", preset.value, true);
});

form.addEventListener("click", ({ target }) => {
  if (target.matches("[data-copy-history]")) fill("index_copy", "true");
});
