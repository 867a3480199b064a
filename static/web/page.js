// Runs before the page is drawn, so that controls which need scripts do not flash in.
document.documentElement.classList.add("js");

// A query too long for a proxy stands after "#", which is never sent, and is posted from here.
const LONG_LINK = 3800; // As in calculator/loan/addresses.py.
const addressOf = (path, query) => `${path}${query.length > LONG_LINK ? "#" : ""}?${query}`;

function postLink() {
  const form = Object.assign(document.createElement("form"), { method: "post", hidden: true });
  const value = location.hash.slice(2);
  form.action = location.pathname;
  form.append(Object.assign(document.createElement("input"), { type: "hidden", name: "link", value }));
  document.documentElement.append(form);
  form.submit();
}

// The link to the results shown, from templates/_carry.html.
function linkShown(...more) {
  const carry = document.getElementById("carry");
  const parts = [carry?.elements.link.value, carry?.dataset.asked, ...more];
  return carry && addressOf(carry.dataset.path, parts.filter(Boolean).join("&"));
}

// The address of the loan last worked on in this browser tab, for the header's ways back to it.
function keepLoan(address) {
  try {
    sessionStorage.setItem("loan", address);
  } catch {
    // Storage is turned off or full. Back still works.
  }
}

function keptLoan() {
  try {
    return sessionStorage.getItem("loan");
  } catch {
    return null;
  }
}

function leadBackToLoan() {
  const home = document.querySelector(".brand").pathname;
  for (const link of document.querySelectorAll("header.site a")) {
    if (link.getAttribute("href") === home) link.dataset.home = "";
    if ("home" in link.dataset) link.href = keptLoan() ?? home;
  }
}
window.addEventListener("pageshow", leadBackToLoan);
document.addEventListener("click", ({ target }) => target.closest("header.site") && leadBackToLoan());

// The server takes today's date from this cookie: see calculator/hosting/today.py.
function keepTimeZone() {
  const now = new Date();
  const east = -now.getTimezoneOffset();
  const name = Intl.DateTimeFormat().resolvedOptions().timeZone ?? "";
  const cookie = `bankersyear_zone=${/^[A-Za-z][\w+/-]*$/.test(name) ? name : ""}|${east}`;
  const held = () => document.cookie.split("; ").includes(cookie);
  const known = held();
  const secure = location.protocol === "https:" ? "; secure" : "";
  document.cookie = `${cookie}; path=/; max-age=34560000; samesite=lax${secure}`;
  const today = new Date(now.getTime() + east * 60_000).toISOString().slice(0, 10);
  const used = document.documentElement.dataset.today;
  return !known && held() && used && used !== today; // The page was made for another date.
}

const misdated = keepTimeZone();
const leaving = location.hash.startsWith("#?") || misdated;
if (leaving) {
  document.documentElement.hidden = true;
  if (location.hash.startsWith("#?")) postLink();
  else location.reload();
}

document.addEventListener("click", async (event) => {
  if (event.target.closest("[data-print]")) window.print();
  for (const menu of document.querySelectorAll(".menu[open]")) {
    if (!menu.firstElementChild.contains(event.target)) menu.open = false;
  }

  const button = event.target.closest("[data-copy]");
  if (!button) return;
  const link = new URL(button.dataset.copy || linkShown(), location.href).href;
  const { caution } = button.dataset;
  if (caution && !button.parentElement.querySelector(".caution")) {
    const note = { className: "notice caution", textContent: caution };
    button.parentElement.append(Object.assign(document.createElement("p"), note));
  }
  try {
    await navigator.clipboard.writeText(link);
  } catch {
    // Browsers keep the clipboard from pages that are not served over HTTPS.
    window.prompt("Copy this link:", link);
    return;
  }
  button.dataset.label ??= button.textContent;
  button.textContent = "Link copied";
  document.getElementById("status").textContent = `Link copied. ${caution ?? ""}`.trim();
  setTimeout(() => (button.textContent = button.dataset.label), 2000);
});

document.addEventListener("keydown", (event) => {
  const menu = event.key === "Escape" && document.querySelector(".menu[open]");
  if (!menu) return;
  menu.open = false;
  menu.firstElementChild.focus();
});

// It would repeat the whole address in a header, which servers refuse past a few kilobytes.
document.addEventListener("htmx:configRequest", ({ detail }) => {
  delete detail.headers["HX-Current-URL"];
});
