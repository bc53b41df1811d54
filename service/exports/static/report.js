// Paper cannot be unfolded, so every table is opened for printing and folded again afterwards.

addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll("details.table:not([open])");
  folded.forEach((table) => (table.open = true));
  addEventListener("afterprint", () => folded.forEach((table) => (table.open = false)), { once: true });
});

for (const button of document.querySelectorAll("[data-print]")) {
  button.hidden = false;
  button.addEventListener("click", () => {
    document.body.classList.toggle("brief", button.dataset.print === "brief");
    addEventListener("afterprint", () => document.body.classList.remove("brief"), { once: true });
    print();
  });
}
