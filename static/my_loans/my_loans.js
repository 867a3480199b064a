// The debt schedule: a date that is picked from the calendar is shown at once.
import "../loan/form/calendar.js";

const form = document.getElementById("as-of");
form.addEventListener("input", (event) => event.isTrusted || form.requestSubmit());
