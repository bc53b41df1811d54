// Forms and reports work without this. It adds live progress, and the DELETE that a form cannot send.

for (const button of document.querySelectorAll("[data-delete]")) {
  button.addEventListener("click", async () => {
    if (!confirm(button.dataset.confirm)) return;
    const reply = await fetch(button.dataset.delete, { method: "DELETE" });
    if (!reply.ok) alert((await reply.json()).detail);
    else if (button.dataset.then) location.assign(button.dataset.then);
    else location.reload();
  });
}

async function watch(status) {
  const reply = await fetch(status.dataset.watch).catch(() => null);
  if (reply && reply.status < 429) {
    const job = await reply.json();
    if (job.status !== "accepted" && job.status !== "running") return location.reload();
    status.querySelector("span").textContent = job.message;
    status.querySelector("progress").value = job.progress;
  }
  setTimeout(watch, 500, status);
}
document.querySelectorAll("[data-watch]").forEach(watch);
