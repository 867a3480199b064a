// The lender check is a plain form. This moves focus to its answer, and sends a file as it is given.
(() => {
  const form = document.getElementById("check");
  const { file, schedule } = form.elements;
  const main = document.getElementById("main");
  const drop = form.querySelector(".drop");

  document.querySelector("[data-arrive]")?.focus({ preventScroll: true });

  // The table opens at its first difference.
  const rows = document.querySelector(".rows");
  const wrong = rows?.querySelector(".broken");
  if (wrong) rows.scrollTop = wrong.offsetTop - rows.clientHeight / 3;

  function refuse(message) {
    document.getElementById("id_file-error").textContent = message;
    document.getElementById("status").textContent = message;
    file.ariaInvalid = "true";
    file.value = "";
    drop.scrollIntoView({ block: "nearest" });
  }

  function sendFile() {
    const [chosen] = file.files;
    const limit = Number(file.dataset.limit);
    if (chosen?.size > limit) {
      refuse(`A schedule can be at most ${limit / 2 ** 20} MB, and ${chosen.name} is larger.`);
    } else if (chosen) {
      form.requestSubmit();
    }
  }

  function takeFile(event, { files }) {
    if (!files.length) return;
    event.preventDefault();
    if (files.length > 1) return refuse("Give one file at a time.");
    file.files = files;
    sendFile();
  }

  file.addEventListener("change", sendFile);
  // Cells copied from a spreadsheet come with a picture of themselves, which is not wanted.
  schedule.addEventListener("paste", (event) => {
    if (!event.clipboardData.getData("text")) takeFile(event, event.clipboardData);
  });

  // A file may be dropped anywhere on the page, except on another field for files.
  const isFileForUs = ({ dataTransfer, target }) =>
    dataTransfer.types.includes("Files") && (target === file || target.type !== "file");
  document.addEventListener("dragover", (event) => {
    drop.classList.toggle("over", isFileForUs(event));
    if (isFileForUs(event)) event.preventDefault();
  });
  document.addEventListener("dragleave", () => drop.classList.remove("over"));
  document.addEventListener("drop", (event) => {
    drop.classList.remove("over");
    if (isFileForUs(event)) takeFile(event, event.dataTransfer);
  });

  form.addEventListener("submit", () => {
    main.classList.add("busy");
    document.getElementById("status").textContent = "Checking.";
  });
  // Back from an answer, the file is not left to be sent again in place of the text.
  window.addEventListener("pageshow", ({ persisted }) => {
    main.classList.remove("busy");
    if (persisted) file.value = "";
  });
})();
