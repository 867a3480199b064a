// The input called `name` in the same loan as `element`. A comparison has several loans.
export function input(element, name) {
  const { prefix } = element.closest("[data-prefix]").dataset;
  return element.closest("form").elements[prefix ? `${prefix}-${name}` : name];
}

// Tells every listener about a value that a script has set.
export const announce = (element) => element.dispatchEvent(new Event("input", { bubbles: true }));
