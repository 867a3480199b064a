// Forms marked data-live: results follow the typing, and the address follows the results.
(() => {
  const byId = (id) => document.getElementById(id);
  const main = byId("main");
  const offline = byId("offline");
  const form = document.querySelector("form[data-live]");
  const LONGEST_QUERY = 3500;

  function complain(message) {
    offline.textContent = message;
    offline.hidden = false;
  }

  for (const name of ["htmx:sendError", "htmx:timeout", "htmx:responseError"]) {
    document.addEventListener(name, ({ detail }) => {
      const { xhr } = detail;
      const explained = xhr.getResponseHeader("Content-Type")?.startsWith("text/plain");
      const failure = xhr.status
        ? `The server could not answer (error ${xhr.status}).`
        : "The server cannot be reached.";
      const cause = explained ? xhr.responseText : failure;
      const ours = detail.elt === form;
      if (ours) main.classList.add("stale");
      if (ours) document.querySelector("#summary .answer")?.classList.add("outdated");
      const state = ours ? " The results shown are out of date." : "";
      complain(`${cause}${state} What you typed is still here.${explained ? "" : " Try again in a moment."}`);
    });
  }
  document.addEventListener("htmx:afterSwap", () => (offline.hidden = true));
  if (!form || leaving) return;

  // Not `location`: a quick second press of Back can change that before this script runs.
  const loaded = new URL(performance.getEntriesByType("navigation")[0]?.name ?? location.href);
  const whole = (url) => url.pathname + url.search + (url.hash.startsWith("#?") ? url.hash : "");
  let shown = whole(loaded);
  let editing = null; // The input last typed in, or the form after its button.
  let recorded = null; // What was being edited when the address last changed.

  // One step of history for each field edited, not for each key pressed.
  function record(replace) {
    if (byId("problems").childElementCount) return;
    const carried = ["scenario", "revision"].filter((name) => form.elements[name]?.value);
    const link = linkShown(...carried.map((n) => `${n}=${encodeURIComponent(form.elements[n].value)}`));
    if (!link || whole(new URL(link, location.href)) === shown) return;
    shown = whole(new URL(link, location.href));
    const same = replace || (editing === recorded && editing?.matches("[type=text], textarea"));
    const place = replace && !shown.includes("#") ? location.hash : "";
    history[same ? "replaceState" : "pushState"](null, "", shown + place);
    recorded = editing;
  }

  // What is typed but not calculated, because it has a mistake or is too new, goes into the address
  // as it stands. Back and the header's link to the calculator then bring it back.
  let unanswered = false;
  function recordAsTyped() {
    if (unanswered) {
      const typed = [...new FormData(form)].filter(([, value]) => typeof value === "string");
      shown = addressOf(form.getAttribute("action"), `${new URLSearchParams(typed)}`);
      history.replaceState(null, "", shown);
    }
    if (form.id === "loan") keepLoan(shown);
  }
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href]:not([href^='#'])");
    if (link && !link.matches("[data-tab], [data-set], [download]")) recordAsTyped();
  }, true);
  // Saving ends the editing of a scenario, whose revision in the address is then out of date.
  let saving = false;
  document.addEventListener("submit", ({ target }) => (saving = target !== form && target.id !== "made"));
  window.addEventListener("pagehide", () => {
    if (form.id === "loan") keepLoan(saving ? shown.replace(/&(scenario|revision)=[^&]*/g, "") : shown);
  });

  function showProblems() {
    for (const message of main.querySelectorAll(".message")) message.textContent = "";
    for (const input of main.querySelectorAll("[aria-invalid]")) input.ariaInvalid = null;
    for (const item of byId("problems").querySelectorAll("[data-for]")) {
      const message = byId(`${item.dataset.for}-error`);
      if (!message) continue;
      message.textContent = item.querySelector("span").textContent;
      const input = byId(item.dataset.for);
      if (input?.matches("input, select, textarea")) input.ariaInvalid = "true";
      for (let fold = message; (fold = fold.parentElement.closest("details")); ) fold.open = true;
    }
  }

  // A tab's own inputs belong to the form but stand outside it, where htmx does not listen.
  document.addEventListener("input", ({ target }) => {
    if (target.form !== form || !target.name) return;
    editing = target;
    unanswered = true;
    if (!form.contains(target)) form.dispatchEvent(new Event("input"));
  });
  form.addEventListener("edited", () => {
    editing = null;
    unanswered = true;
  });
  document.addEventListener(
    "submit",
    (event) => {
      if (event.target !== form) return;
      editing = form;
      recorded = null;
      if (!event.submitter?.hasAttribute("data-whole-page")) return;
      event.stopPropagation();
      form.method = isLong() ? "post" : "get";
    },
    true,
  );

  const isLong = () => `${new URLSearchParams(new FormData(form))}`.length > LONGEST_QUERY;
  form.addEventListener("htmx:configRequest", ({ detail }) => {
    if (!isLong()) return;
    detail.verb = "post";
    detail.useUrlParams = false;
    detail.headers["Content-Type"] = "application/x-www-form-urlencoded";
  });
  form.addEventListener("htmx:beforeSend", ({ detail }) => {
    // A newer request cancels this one by design. End it as an empty reply, not a logged error.
    detail.xhr.onabort = detail.xhr.onload;
    main.classList.add("busy");
  });
  form.addEventListener("htmx:afterRequest", () => main.classList.remove("busy"));

  // htmx announces each element that it removes, which takes half a second for a long schedule.
  document.addEventListener("htmx:beforeSwap", ({ detail }) => {
    if (!detail.shouldSwap || detail.requestConfig.elt !== form) return;
    detail.target.querySelector(".schedule")?.remove();
    // Unless the reply replaces it, the headline is that of an earlier loan.
    document.querySelector("#summary .answer")?.classList.add("outdated");
  });

  document.addEventListener("htmx:afterSwap", ({ target }) => {
    if (!["results", "problems", "tab"].includes(target.id)) return;
    if (target.id === "results") byId("problems").replaceChildren();
    const failed = byId("problems").childElementCount > 0;
    main.classList.toggle("stale", failed && byId("results").childElementCount > 0);
    unanswered = failed;
    showProblems();
    const said = target.querySelector("[data-say]") ?? main.querySelector("[data-say]");
    byId("status").textContent = said?.dataset.say ?? "";
    // Not after Enter in a field, which would be left with the focus and out of sight.
    const pressed = editing === form && !document.activeElement.matches("input");
    if (pressed) (said?.firstElementChild ?? said)?.scrollIntoView({ block: "nearest" });
    record(false);
  });

  // A jump within the page leaves the address alone, since a long loan stands after its "#".
  document.addEventListener("click", (event) => {
    const place = byId(event.target.closest("a[href^='#']")?.hash.slice(1));
    if (!place) return;
    event.preventDefault();
    for (let fold = place; (fold = fold.parentElement.closest("details")); ) fold.open = true;
    const control = place.matches("input, select, textarea") ? place : null;
    if (!control) place.tabIndex = -1;
    place.focus({ preventScroll: true });
    place.scrollIntoView({ block: control || place.matches("tr") ? "center" : "start" });
  });

  const moved = () => whole(location) !== shown;
  window.addEventListener("popstate", () => moved() && location.reload());
  if (moved()) location.reload();
  else record(true);
})();
