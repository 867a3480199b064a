// The loan form's own behavior.
import "./form/calendar.js";
import "./form/terms.js";
import "./form/floating.js";
