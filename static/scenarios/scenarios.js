// The form that names a scenario starts at its name, or at its first mistake.
(() => {
  const name = document.querySelector(".naming #id_name");
  const invalid = document.querySelector(".naming [aria-invalid]");
  if (invalid) invalid.focus();
  else if (name && !document.querySelector("[role=alert]:not([hidden])")) name.select();
})();

// Save sends the terms behind the results, so it waits for them to catch up with the typing.
(() => {
  const live = document.querySelector("form[data-live]");
  if (!live) return;
  const typed = () => `${new URLSearchParams(new FormData(live))}`;
  let calculated = typed();
  let asked = calculated;
  let waiting = false;

  live.addEventListener("htmx:beforeSend", () => (asked = typed()));
  live.addEventListener("input", () => (waiting = false));
  for (const failure of ["htmx:sendError", "htmx:timeout", "htmx:responseError"]) {
    live.addEventListener(failure, () => (waiting = false));
  }

  document.addEventListener("submit", (event) => {
    if (event.target.id !== "save" || typed() === calculated) return;
    event.preventDefault();
    waiting = true;
    htmx.trigger(live, "edited");
  });

  document.addEventListener("htmx:afterSettle", ({ target }) => {
    if (!["results", "problems", "tab"].includes(target.id)) return;
    // In the workspace, a sound loan can be saved whatever a tab's own inputs hold.
    const sound = document.getElementById("summary")
      ? document.querySelector("#summary .answer:not(.outdated)")
      : target.id === "results";
    if (sound) calculated = asked;
    if (!waiting) return;
    waiting = false;
    if (sound) document.getElementById("save").requestSubmit();
    else document.querySelector("#problems a")?.focus();
  });
})();
