// Tells every listener about a value that a script has set.
export const announce = (element) => element.dispatchEvent(new Event("input", { bubbles: true }));

// Asks the server what `fields` put in the form (calculator/web/fill.py).
export async function ask(form, fields) {
  const main = form.querySelector("[data-fill]");
  const body = new FormData();
  for (const [name, text] of new FormData(form)) {
    if (typeof text === "string" && name !== "schedule") body.append(name, text);
  }
  for (const [name, value] of Object.entries(fields)) body.set(name, value);
  if ("blankIsUnknown" in main.dataset) body.set("blank_is_unknown", "true");
  try {
    const response = await fetch(main.dataset.fill, { method: "POST", body });
    const explained = response.headers.get("Content-Type")?.startsWith("text/plain");
    return explained ? { errors: [await response.text()] } : await response.json();
  } catch {
    return { errors: ["The server could not answer. Nothing was changed. Try again in a moment."] };
  }
}
