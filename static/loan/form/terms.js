// Adds a term to the form, removes one, and searches the list of them. Without scripts the same
// buttons send the form, and calculator/loan/form/layout.py does it.
import { ask } from "./inputs.js";

const list = document.querySelector(".add-term");
const search = list.querySelector("[type=search]");
const offers = [...list.querySelectorAll("[name=add_term]")];
const { form } = search;
const slot = (key) => document.getElementById(`term-${key}`);
const isShown = (key) => slot(key).matches(".term");
const firstOffer = () => offers.find((offer) => offer.checkVisibility());
search.removeAttribute("name");

// Puts the server's markup for terms in their places, each list with a row to type in.
export function place(terms) {
  for (const [key, markup] of Object.entries(terms)) {
    if (isShown(key)) continue;
    slot(key).outerHTML = markup;
    for (const unused of slot(key).querySelectorAll("noscript")) unused.remove();
    slot(key).querySelector(".events")?.dispatchEvent(new Event("opened", { bubbles: true }));
  }
}

function filter() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  for (const offer of offers) {
    const known = `${offer.textContent} ${offer.dataset.search}`.toLowerCase();
    offer.hidden = isShown(offer.value) || !words.every((word) => known.includes(word));
  }
  list.classList.toggle("searching", words.length > 0);
  list.querySelector(".other-offers").open = words.length > 0;
  list.querySelector(".no-match").hidden = !words.length || Boolean(firstOffer());
}

// Whether the term came. Any `values` are in its inputs.
async function bring(key, values = {}) {
  const reply = await ask(form, { ...values, add_term: key });
  list.querySelector(".message").textContent = reply.terms ? "" : reply.errors.join(" ");
  if (reply.terms) place(reply.terms);
  else list.open = true;
  return Boolean(reply.terms);
}

form.addEventListener("set-term", async ({ detail }) => {
  if (await bring(Object.keys(detail)[0], detail)) form.dispatchEvent(new Event("edited"));
});

async function add(key) {
  if (!(await bring(key))) return;
  list.open = false;
  slot(key).querySelector("input:not([type=hidden]), select").focus();
}

function remove(key) {
  slot(key).replaceWith(Object.assign(document.createElement("div"), { id: `term-${key}` }));
  if (["reset", "lookback"].includes(key)) form.querySelector(".preset").value = "";
  if (key === "index_through") form.querySelector(".other-history")?.remove();
  list.firstElementChild.focus();
  filter();
  form.dispatchEvent(new Event("edited"));
}

document.getElementById("more-terms").addEventListener("click", (event) => {
  const button = event.target.closest("[name=add_term], [name=remove_term]");
  if (!button) return;
  event.preventDefault();
  if (button.name === "add_term") add(button.value);
  else remove(button.value);
});

list.firstElementChild.addEventListener("click", (event) => {
  event.preventDefault();
  list.open = !list.open;
  search.value = "";
  filter();
  if (!list.open) return;
  // On a touch screen the keyboard would cover the list.
  if (!matchMedia("(pointer: coarse)").matches) search.focus({ preventScroll: true });
  list.scrollIntoView({ block: "nearest" });
});

search.addEventListener("input", (event) => {
  event.stopPropagation(); // It is no part of the loan.
  filter();
});

list.addEventListener("keydown", (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (event.key === "Escape") {
    list.open = false;
    list.firstElementChild.focus();
  } else if (event.key === "Enter" && event.target === search) {
    event.preventDefault();
    if (search.value.trim()) firstOffer()?.click();
  } else if (step && list.open) {
    event.preventDefault();
    const stops = [...list.querySelectorAll("input, button, summary")].filter((each) => each.checkVisibility());
    stops[stops.indexOf(event.target) + step]?.focus();
  }
});

form.elements.term_unit.addEventListener("input", ({ target }) => {
  form.querySelector(".length-unit").textContent = target.value;
});
