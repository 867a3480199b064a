// The workspace: tabs and views change without leaving the page, and the form stays as typed.
(() => {
  const form = document.getElementById("loan");
  if (!form?.matches("[data-live]")) return;
  const kept = new Map(); // Each tab's own inputs, as they were left.
  let open = form.getAttribute("action");
  let reveal = null;
  const ownInputs = () => [...document.querySelectorAll("#options [name]")];

  document.addEventListener("click", (event) => {
    const link = event.target.closest("[data-tab], [data-set]");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    if (link.dataset.tab) form.setAttribute("action", link.dataset.tab);
    const lacking = {};
    for (const [name, value] of new URLSearchParams(link.dataset.set)) {
      if (form.elements[name]) form.elements[name].value = value;
      else lacking[name] = value;
    }
    reveal = link.dataset.reveal;
    // static/loan/form/terms.js adds the term that the form lacks, and then has it calculated.
    if (Object.keys(lacking).length) form.dispatchEvent(new CustomEvent("set-term", { detail: lacking }));
    else form.dispatchEvent(new Event("edited"));
  });

  form.addEventListener("htmx:configRequest", ({ detail }) => {
    detail.path = form.getAttribute("action");
    if (detail.path === open) return;
    detail.headers["X-Opening-Tab"] = "true";
    const names = new Set(ownInputs().map((input) => input.name));
    kept.set(open, [...detail.formData].filter(([name]) => names.has(name)));
    for (const name of names) detail.formData.delete(name);
    for (const [name, value] of kept.get(detail.path) ?? []) detail.formData.append(name, value);
  });

  document.addEventListener("htmx:afterSwap", ({ target }) => {
    if (target.id === "results" && reveal) {
      const heading = document.getElementById(reveal);
      heading.tabIndex = -1;
      heading.focus();
      reveal = null;
    }
    if (target.id !== "tab") return;
    open = form.getAttribute("action");
    // A loan with a mistake brings no new row of tabs.
    for (const tab of document.querySelectorAll(".tabs [data-tab]")) {
      tab.ariaCurrent = tab.dataset.tab === open ? "page" : null;
      // A link inside the last tab went with it, and took the focus along.
      if (tab.ariaCurrent && document.activeElement === document.body) tab.focus();
    }
  });
})();
