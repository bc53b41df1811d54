// A form works without this. It redraws the form in place, and lets a table grow and take pasted cells.

const MAX_PASTED_ROWS = 200;
const form = document.getElementById("inputs");

function sameControl(control) {
  const sharesName = control.type === "submit" || control.type === "checkbox";
  return [...form.elements].find((other) => other.name === control.name && (!sharesName || other.value === control.value));
}

function showWhatNeedsAttention() {
  form.querySelector("[aria-invalid], .error[tabindex]")?.focus();
}

// The server makes every change to the form. Only what is open, and where the focus is, are kept here.
async function update(action, trigger) {
  const body = new FormData(form);
  body.set("action", action);
  const [group, known] = [trigger.closest("details.group"), new Set([...form.querySelectorAll("[id]")].map(({ id }) => id))];
  form.inert = true;
  form.ariaBusy = "true";
  try {
    const reply = await fetch(form.getAttribute("action"), { method: "POST", body, headers: { Accept: "text/html" } });
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    const next = page.getElementById("inputs");
    if (!next) throw new Error(page.querySelector("main")?.textContent.replace(/\s+/g, " ") ?? reply.statusText);
    for (const details of next.querySelectorAll("details[id]:not([data-attention])")) {
      details.open = document.getElementById(details.id)?.open ?? details.open;
    }
    const { scrollY } = window;
    form.replaceChildren(...next.childNodes);
    scrollTo(0, scrollY);
  } catch (error) {
    alert(`The form could not be updated. ${error.message}`);
  } finally {
    form.inert = false;
    form.ariaBusy = "false";
  }
  if (form.querySelector("[role=alert]")) return showWhatNeedsAttention();
  // The keyboard goes on from a new entry, or from where it was, or from the group whose button has gone.
  const added = [...form.querySelectorAll(".entry[data-attention]")].find(({ id }) => !known.has(id));
  const place = added?.firstElementChild ?? sameControl(trigger) ?? document.getElementById(group?.id)?.firstElementChild;
  place?.focus({ preventScroll: !added });
}

function addRow(table) {
  const body = table.tBodies[0];
  const [row, index] = [body.lastElementChild.cloneNode(true), body.rows.length];
  row.cells[0].textContent = index + 1;
  for (const cell of row.querySelectorAll("input")) {
    cell.name = `${table.dataset.rows}/${index}/${cell.name.split("/").pop()}`;
    cell.ariaLabel = cell.ariaLabel.replace(/\d+$/, index + 1);
    cell.value = "";
  }
  return body.appendChild(row);
}

function markAsOwn(control) {
  const field = control.closest(".field");
  if (!field || control.name.startsWith("held:")) return;
  field.querySelectorAll(".origin input").forEach((mark) => (mark.checked = false));
  field.querySelector(".carried")?.remove();
}

function pasteCells(table, first, rows) {
  const [top, left] = [first.closest("tr").sectionRowIndex, first.closest("td").cellIndex];
  if (left + Math.max(...rows.map((cells) => cells.length)) > table.rows[0].cells.length) {
    return alert("Those cells are wider than the table, so nothing was pasted.");
  }
  if (top === 0 && left === 1 && rows.length > 1 && rows[0].length > 1) {
    table.querySelectorAll("input").forEach((cell) => (cell.value = ""));
  }
  while (table.tBodies[0].rows.length <= top + rows.length) addRow(table);
  rows.forEach((cells, down) => {
    const row = table.tBodies[0].rows[top + down];
    cells.forEach((text, across) => (row.cells[left + across].firstElementChild.value = text));
  });
  markAsOwn(first);
}

function isWholeTable(table, first, rows) {
  if (table.matches(".matrix-cells")) return first === table.querySelector("input") && rows[0].length > 1;
  const isNumber = (text) => /^[\d\s.,%+-]+$/.test(text ?? "");
  const hasHeaders = rows[0].some((text, across) => /^\D{2}/.test(text) && isNumber(rows[1][across]));
  return rows[0].length > 1 && (hasHeaders || rows.length > MAX_PASTED_ROWS);
}

form.addEventListener("paste", (event) => {
  const [table, text] = [event.target.closest("[data-rows]"), event.clipboardData.getData("text/plain")];
  const rows = text.replace(/[\r\n]+$/, "").split(/\r\n?|\n/).map((line) => line.split("\t"));
  if (!table || (rows.length === 1 && rows[0].length === 1)) return;
  event.preventDefault();
  // A whole table may have headers or a column of years, so it is read as a file would be.
  const box = form.elements[`paste:${table.dataset.rows}`];
  if (box && rows.length > 1 && isWholeTable(table, event.target, rows)) {
    box.value = text;
    update("update", event.target);
  } else pasteCells(table, event.target, rows);
});

form.addEventListener("input", ({ target }) => {
  markAsOwn(target);
  const table = target.closest("[data-rows]");
  if (table && !target.closest("tr").nextElementSibling) addRow(table);
});

form.addEventListener("change", ({ target }) => {
  if ("update" in target.dataset) update("update", target);
});

// Enter would run the form, when only the new entry was meant.
form.addEventListener("keydown", (event) => {
  const adding = event.key === "Enter" && event.target.matches("input") && event.target.closest(".adding");
  if (!adding) return;
  event.preventDefault();
  adding.querySelector("button").click();
});

form.addEventListener("submit", (event) => {
  if (event.submitter.value === "run") return;
  event.preventDefault();
  update(event.submitter.value, event.submitter);
});

showWhatNeedsAttention();
