// The map on paper.

// The browser lays out the paper only after this event, so the map is given the paper's size by hand.
function fitPaper(map, whole) {
  const [frame, centre, zoom] = [map.getContainer(), map.getCenter(), map.getZoom()];
  const wanted = map.getBounds().contains(whole) ? whole : map.getBounds();
  const resize = (isPrinted) => {
    frame.classList.toggle("printed", isPrinted);
    return map.invalidateSize({ animate: false });
  };
  resize(true).fitBounds(wanted, { padding: [12, 12], maxZoom: zoom, animate: false });
  const copies = [...frame.querySelectorAll("canvas")].map(flattened);
  const restore = () => {
    copies.forEach((copy) => copy.remove());
    resize(false).setView(centre, zoom, { animate: false });
  };
  addEventListener("afterprint", restore, { once: true });
}

// Chromium prints a fresh canvas by replaying its strokes, and its erasing wipes out the page beneath.
function flattened(canvas) {
  const copy = canvas.cloneNode();
  copy.classList.add("flattened");
  copy.getContext("2d").drawImage(canvas, 0, 0);
  canvas.after(copy);
  return copy;
}
