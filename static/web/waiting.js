// Compare, Share, Save and the downloads carry the loan that was last calculated. A click on one
// waits for the answer to what has been typed since, then goes to the control that takes its place.
(() => {
  const form = document.querySelector("form[data-live]");
  if (!form) return;
  const problems = () => document.getElementById("problems");
  const CARRIERS = ".framed #site-nav > *, #save button, [data-copy], [data-print], .downloads :is(summary, a, button), #results a.button";
  let unsent = false;
  let awaited = null;
  let held = null;
  form.addEventListener("input", () => (unsent = true));
  form.addEventListener("htmx:beforeSend", ({ detail }) => ([unsent, awaited] = [false, detail.xhr]));
  document.addEventListener(
    "click",
    (event) => {
      const control = event.target.closest(CARRIERS);
      held = null;
      if (!control || !(unsent || awaited) || event.ctrlKey || event.metaKey || event.shiftKey) return;
      if (control.matches("#site-nav > :is([href='/loans'], [href='/scenarios'], [href='/help'])")) return;
      event.preventDefault();
      event.stopPropagation();
      held = control.dataset.label ?? control.textContent;
    },
    true,
  );
  form.addEventListener("htmx:afterRequest", ({ detail }) => {
    if (detail.xhr !== awaited) return;
    awaited = null;
    setTimeout(() => {
      if (!held || unsent || awaited) return;
      const label = held;
      held = null;
      if (document.querySelector("main.stale") || problems().childElementCount) {
        return problems().scrollIntoView({ block: "nearest" });
      }
      const control = [...document.querySelectorAll(CARRIERS)].find((each) => each.textContent === label);
      control?.focus();
      control?.click();
    });
  });
})();
