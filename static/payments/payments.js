// The Payments made tab and its page for files, without a page load for each change.
(() => {
  const byId = (id) => document.getElementById(id);
  const loan = byId("loan");
  // What a button of the list asks for. It goes with the loan's form until an answer comes.
  let pressed = null;

  document.addEventListener("submit", (event) => {
    if (event.target.id !== "made" || !loan) return;
    event.preventDefault();
    pressed = { fields: new FormData(event.target, event.submitter), button: event.submitter };
    loan.dispatchEvent(new Event("edited"));
  });

  loan?.addEventListener("htmx:configRequest", ({ detail }) => {
    if (detail.path !== "/payments") pressed = null;
    const list = detail.path === "/payments" && byId("made");
    // A change of the terms leaves the list on its page, and a half-typed payment open.
    const fields = pressed?.fields ?? (list ? new FormData(list) : []);
    for (const [name, value] of fields) detail.formData.set(name, value);
  });

  // A failed request is not repeated unasked with the next one.
  for (const name of ["htmx:sendError", "htmx:timeout", "htmx:responseError"]) {
    document.addEventListener(name, () => (pressed = null));
  }

  document.addEventListener("htmx:afterSwap", ({ target }) => {
    if (!pressed || !["results", "problems", "tab"].includes(target.id)) return;
    const { button, fields } = pressed;
    pressed = null;
    const was = CSS.escape(fields.get("entry-was") ?? "");
    const next =
      document.querySelector("#entry [type=text]") ??
      document.querySelector("#made .touched [name=change]") ??
      byId("done") ??
      byId(button?.id) ??
      document.querySelector(`#made [name=change][value="${was}"], #made [value=add]`);
    next?.focus({ preventScroll: true });
    if (next?.matches("input")) next.select();
    (next?.closest("#entry") ?? next)?.scrollIntoView({ block: "nearest" });
  });

  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Escape") target.closest("#entry")?.querySelector("[value=cancel]").click();
  });

  // On the page for files, each choice shows its effect at once.
  const form = byId("import");
  let asked = 0;
  form?.addEventListener("change", async ({ target }) => {
    if (target.type === "file") return form.requestSubmit();
    if (!target.closest("#reading")) return;
    const turn = ++asked;
    const reply = await fetch(form.action, { method: "POST", body: new FormData(form) }).catch(() => null);
    const page = new DOMParser().parseFromString(reply?.ok ? await reply.text() : "", "text/html");
    const reading = page.getElementById("reading");
    if (turn !== asked) return;
    if (!reading) return byId("reread")?.classList.remove("unscripted");
    for (const { id } of form.querySelectorAll("#reading details[open]")) {
      page.getElementById(id)?.setAttribute("open", "");
    }
    // Not between the press and the release of a button, which would swallow the click.
    if (form.querySelector("button:active")) return;
    const focused = document.activeElement.id;
    byId("reading").replaceWith(reading);
    byId(focused)?.focus({ preventScroll: true });
    byId("status").textContent = reading.querySelector(".verdict, .notice")?.textContent ?? "";
  });
})();
