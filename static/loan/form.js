// The loan form's own behavior. As a module it runs once, however many forms a page has.
import "./form/calendar.js";
import "./form/summaries.js";
import "./form/floating.js";
