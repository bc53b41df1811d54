// Without this, the boxes and "Keep as a new run" still work. It adds the sliders, and redraws the report's top.

{
  const form = document.getElementById("what-if");
  const status = form.querySelector("[role=status]");
  const [answer, caveats, figures, chart] = ["answer", "caveats", "key-figures", "first-chart"].map((id) =>
    document.getElementById(id),
  );
  const caption = document.querySelector("#first-chart + figcaption span");
  const stored = {
    parts: [answer, caveats, figures, caption, status].filter(Boolean).map((part) => [part, [...part.childNodes]]),
    chart: chart && { src: chart.src, alt: chart.alt, hidden: false },
  };
  const entered = () => new URLSearchParams(new FormData(form)).toString();
  const atFirst = entered();
  let isBusy = false;

  function putBack() {
    for (const [part, nodes] of stored.parts) part.replaceChildren(...nodes);
    if (chart) Object.assign(chart, stored.chart);
    status.className = "hint";
    document.body.classList.remove("trying", "refused");
  }

  function show(glance) {
    const { top } = form.getBoundingClientRect();
    answer.innerHTML = glance.answer;
    caveats?.replaceChildren(...glance.caveats.map((text) => Object.assign(document.createElement("li"), { textContent: text })));
    if (figures) figures.innerHTML = glance.figures;
    if (chart) chart.hidden = !glance.chart;
    if (chart && glance.chart) {
      Object.assign(chart, { src: `data:image/svg+xml,${encodeURIComponent(glance.chart.svg)}`, alt: glance.chart.finding });
      caption.textContent = glance.chart.caption;
    }
    // The text above may have changed its height, and the slider must stay under the hand.
    scrollBy(0, form.getBoundingClientRect().top - top);
  }

  function say(text, isRefused) {
    status.textContent = text;
    status.className = isRefused ? "error" : "notice";
    document.body.classList.add("trying");
    document.body.classList.toggle("refused", isRefused);
  }

  // One request is in flight at a time, and the latest position goes when it returns.
  async function redraw() {
    if (isBusy) return;
    const asked = entered();
    if (asked === atFirst) return putBack();
    isBusy = true;
    const slow = setTimeout(() => (status.textContent = "Running\u2026"), 500);
    try {
      const reply = await fetch(form.getAttribute("action"), { method: "POST", body: new URLSearchParams(asked) });
      const glance = await reply.json();
      if (reply.ok) show(glance);
      const trial = "This is a trial, and is not stored. The other charts, tables and downloads are still the stored run's.";
      say(reply.ok ? trial : glance.detail, !reply.ok);
    } catch {
      say("Reefcast did not answer.", true);
    } finally {
      clearTimeout(slow);
      isBusy = false;
      if (entered() !== asked) redraw();
    }
  }

  for (const slider of form.querySelectorAll("[type=range]")) {
    const box = slider.nextElementSibling;
    slider.hidden = false;
    slider.addEventListener("input", () => {
      const number = slider.valueAsNumber * ("share" in slider.dataset ? 100 : 1);
      const digits = number.toLocaleString("en", { maximumSignificantDigits: 10, useGrouping: Math.abs(number) >= 1e4 });
      slider.ariaValueText = box.value = "share" in slider.dataset ? `${digits}%` : digits;
      redraw();
    });
    box.addEventListener("change", () => {
      // The box shows percentages, so it must show which was understood of 7 and 0.07.
      const bare = "share" in slider.dataset && box.value.trim() ? Number(box.value) : NaN;
      if (!Number.isNaN(bare)) box.value = `${Number((bare > 1 ? bare : 100 * bare).toPrecision(10))}%`;
      const number = Number(box.value.replace(/[,%]/g, "")) / (box.value.includes("%") ? 100 : 1);
      if (box.value && !Number.isNaN(number)) slider.value = number;
      redraw();
    });
    // Enter would keep the run, when only a look was meant.
    box.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      box.dispatchEvent(new Event("change"));
    });
  }
  form.addEventListener("reset", () => setTimeout(putBack));
  addEventListener("beforeprint", () => (form.reset(), putBack()));
}
