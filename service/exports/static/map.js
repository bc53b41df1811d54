// The report's map, drawn with Leaflet from the document that service/exports/maps.py makes.
// Names come from people's files, so they reach the page only as text nodes, never as HTML.

(async () => {
  const VIRIDIS = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
  const [SEA, LAND, SHORE, AREA, NO_VALUE] = ["#eef5f9", "#e4dfd0", "#7d7768", "#b3261e", "#8a8a8a"];
  const FLAG = ["#6f9bb8", "#440154"];
  const CASING = { color: "#333333", weight: 8, opacity: 1, interactive: false };

  const frame = document.getElementById("map");
  const element = (tag, properties, ...children) => {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  };
  const toBounds = ([west, south, east, north]) => L.latLngBounds([south, west], [north, east]);
  const textOf = (column, row) => column.texts[column.rows[row]];

  async function load() {
    if (!frame.dataset.source) return JSON.parse(document.getElementById("map-data").textContent);
    const reply = await fetch(frame.dataset.source);
    const document_ = await reply.json();
    if (!reply.ok) throw new Error(document_.detail);
    return document_;
  }

  const data = await load().catch((error) => void (frame.textContent = `The map could not be drawn. ${error.message}`));
  if (!data) return;

  const tiles = frame.dataset.tiles;
  const map = L.map(frame, { renderer: L.canvas({ tolerance: 3 }), zoomSnap: 0.25, maxZoom: 17, scrollWheelZoom: false });
  const chosen = Object.fromEntries(data.choices.map((choice) => [choice.key, choice.chosen]));
  const hover = element("dl", { id: "map-hover", hidden: true });
  const shownAreas = L.layerGroup();
  const coloured = data.layers.filter((layer) => !layer.is_outline);
  // With no areas to outline, the closed units themselves are.
  const marksClosed = coloured.length === data.layers.length;
  const radius = coloured.some((layer) => layer.shapes.length > 500) ? 2.5 : 6;
  let colouredBy = data.coloured_by;

  function drawLand() {
    // Under any tiles, so that it shows where they fail to load.
    map.createPane("land").style.zIndex = 150;
    const renderer = L.canvas({ pane: "land" });
    for (const { is_water, rings } of data.land) {
      const style = { color: SHORE, weight: 0.6, fillColor: is_water ? SEA : LAND, fillOpacity: 1 };
      L.polygon(L.GeoJSON.coordsToLatLngs(rings, 1), { ...style, renderer, interactive: false }).addTo(map);
    }
    map.attributionControl.setPrefix("Leaflet").addAttribution("Shorelines: GSHHG");
    if (tiles) {
      const attribution = `Tiles: ${new URL(tiles.replace("{s}.", "")).hostname}`;
      L.tileLayer(tiles, { attribution, referrerPolicy: "strict-origin" }).addTo(map);
    } else {
      map.setMaxBounds(toBounds(data.limits)).setMinZoom(Math.min(map.getBoundsZoom(toBounds(data.limits), true), map.getZoom() - 1));
    }
  }

  function toPath(shape, style) {
    const pointToLayer = (_, place) => L.circleMarker(place, { radius, ...style });
    return L.GeoJSON.geometryToLayer(shape, { pointToLayer, ...style });
  }

  function showValues(layer, row) {
    const columns = Object.entries(layer.columns).filter(([key]) => !(key in chosen));
    const lines = columns.flatMap(([, column]) => [element("dt", {}, column.title), element("dd", {}, textOf(column, row))]);
    hover.replaceChildren(...lines);
    hover.hidden = false;
  }

  function withHover(path, layer, rowOf) {
    return path.on("mouseover click", () => showValues(layer, rowOf())).on("mouseout", () => (hover.hidden = true));
  }

  // The row that each shape has under the reader's choices.
  function chosenRows(layer) {
    const filters = Object.entries(chosen).filter(([key]) => key in layer.columns);
    const rows = [];
    layer.shape_of_row.forEach((shape, row) => {
      if (filters.every(([key, text]) => textOf(layer.columns[key], row) === text)) rows.push([shape, row]);
    });
    return rows;
  }

  // One scale for every proposal, so that their colours can be compared.
  function scaleOf(column) {
    const steps = column.levels.map((level, code) => ({ level, text: column.texts[code] }));
    const known = steps.filter((step) => step.level !== null).sort((a, b) => a.level - b.level);
    const [low, high] = [known[0], known.at(-1)];
    const colours = steps.map(({ level }) => {
      if (level === null) return NO_VALUE;
      return column.is_flag ? FLAG[level] : ramp((level - low.level) / (high.level - low.level || 1));
    });
    return { low, high, colours };
  }

  function ramp(share) {
    const place = Math.min(Math.floor(share * 4), 3);
    const [from, to] = VIRIDIS.slice(place);
    return `rgb(${from.map((channel, n) => Math.round(channel + (to[n] - channel) * (share * 4 - place)))})`;
  }

  function addPaths(layer) {
    const isLine = (shape) => shape.type.endsWith("LineString");
    // A dark edge lets the palest colours stand out from the sea and the land.
    const lines = layer.shapes.filter(isLine).flatMap(({ type, coordinates }) => (type === "LineString" ? [coordinates] : coordinates));
    if (lines.length) toPath({ type: "MultiLineString", coordinates: lines }, CASING).addTo(map);
    layer.paths = layer.shapes.map((shape, number) => {
      const path = toPath(shape, isLine(shape) ? { weight: 6 } : { fillOpacity: 1, smoothFactor: 0.2 });
      path.isLine = isLine(shape);
      return withHover(path, layer, () => layer.rowOfShape.get(number));
    });
  }

  function paint(layer) {
    const column = layer.columns[colouredBy];
    const colours = column?.levels && scaleOf(column).colours;
    layer.rowOfShape = new Map(chosenRows(layer));
    // Among thousands of small shapes, grey edges would hide the colours.
    const isCrowded = layer.shapes.length > 2000;
    layer.paths.forEach((path, number) => {
      const row = layer.rowOfShape.get(number);
      if (row === undefined) return path.remove();
      const colour = colours ? colours[column.rows[row]] : NO_VALUE;
      const isMarked = marksClosed && layer.is_closed[row];
      const edge = isCrowded ? { color: colour, weight: 0.7 } : { color: SHORE, weight: 0.7 };
      const around = isMarked ? { color: AREA, weight: isCrowded ? 0.7 : 2.5 } : edge;
      path.setStyle(path.isLine ? { color: colour } : { fillColor: colour, ...around }).addTo(map);
      if (isMarked) path.bringToFront();
    });
  }

  // An area's inside lies under the cells and its edge over them, so that both can be pointed at.
  function outline(layer) {
    for (const [number, row] of chosenRows(layer)) {
      const shape = layer.shapes[number];
      const style = { color: AREA, weight: 2, fill: false, dashArray: layer.is_open[row] ? "3 5" : null };
      const rings = { Polygon: shape.coordinates, MultiPolygon: shape.coordinates?.flat() }[shape.type];
      const edge = rings ? { type: "MultiLineString", coordinates: rings } : shape;
      if (rings) {
        const inside = toPath(shape, { stroke: false, fillColor: AREA, fillOpacity: layer.is_open[row] ? 0 : 0.18 });
        withHover(inside, layer, () => row).addTo(shownAreas).bringToBack();
      }
      const path = withHover(toPath(edge, { ...style, radius: radius * 1.6 }), layer, () => row).addTo(shownAreas);
      if (shape.type.endsWith("Point")) path.bringToBack();
    }
  }

  function swatch(style, ...words) {
    return element("span", {}, element("i", { style }), ...words);
  }

  function drawLegend() {
    const keys = data.choices.map((choice) => element("b", {}, `${choice.title}: ${chosen[choice.key]}`));
    const column = coloured.map((layer) => layer.columns[colouredBy]).find((found) => found?.levels);
    if (column?.is_flag) {
      keys.push(swatch(`background: ${FLAG[1]}`, `${column.title}: yes`), swatch(`background: ${FLAG[0]}`, "no"));
    } else if (column) {
      const { low, high } = scaleOf(column);
      const gradient = `width: 8rem; background: linear-gradient(to right, ${VIRIDIS.map((rgb) => `rgb(${rgb})`)})`;
      keys.push(element("span", {}, `${column.title}: ${low.text}`, element("i", { style: gradient }), high.text));
    }
    if (column?.levels.includes(null)) keys.push(swatch(`background: ${NO_VALUE}`, "No value"));
    const areOpen = data.layers.filter((layer) => layer.is_outline).flatMap((layer) => chosenRows(layer).map(([, row]) => layer.is_open[row]));
    if (marksClosed && coloured.some((layer) => chosenRows(layer).some(([, row]) => layer.is_closed[row]))) {
      keys.push(swatch(`border: 2px solid ${AREA}`, "At least half closed"));
    }
    if (areOpen.includes(false)) keys.push(swatch(`border: 2px solid ${AREA}; background: ${AREA}2e`, "Protected area"));
    if (areOpen.includes(true)) keys.push(swatch(`border: 2px dashed ${AREA}`, "Area open to all fishing"));
    document.getElementById("map-legend").replaceChildren(...keys);
  }

  function draw() {
    hover.hidden = true;
    shownAreas.clearLayers();
    coloured.forEach(paint);
    data.layers.filter((layer) => layer.is_outline).forEach(outline);
    drawLegend();
  }

  function addPicker(title, options, value, choose) {
    if (options.length < 2) return;
    const id = `map-${title.toLowerCase().replace(/\W/g, "-")}`;
    const picker = element("select", { id }, ...options.map(([key, text]) => new Option(text, key, false, key === value)));
    picker.addEventListener("change", () => {
      choose(picker.value);
      draw();
    });
    document.getElementById("map-choices").append(element("div", {}, element("label", { htmlFor: id }, title), picker));
  }

  function addPickers() {
    for (const { key, title, options } of data.choices) {
      addPicker(title, options.map((text) => [text, text]), chosen[key], (text) => (chosen[key] = text));
    }
    const columns = coloured.flatMap((layer) => Object.entries(layer.columns)).filter(([, column]) => column.levels);
    addPicker("Colour by", [...new Map(columns.map(([key, column]) => [key, column.title]))], colouredBy, (key) => (colouredBy = key));
  }

  const fit = () => map.fitBounds(toBounds(data.bounds), { padding: [24, 24], maxZoom: 13, animate: false });

  // The browser lays out the paper only after this event, so the map is given the paper's size by hand.
  function fitPaper() {
    const [centre, zoom] = [map.getCenter(), map.getZoom()];
    const wanted = map.getBounds().contains(toBounds(data.bounds)) ? toBounds(data.bounds) : map.getBounds();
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

  fit();
  drawLand();
  L.control.scale({ imperial: false }).addTo(map);
  frame.append(hover);
  shownAreas.addTo(map);
  coloured.forEach(addPaths);
  addPickers();
  draw();
  // The wheel scrolls the page until the reader has clicked on the map.
  map.on("focus click", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
  addEventListener("beforeprint", fitPaper);
  frame.dataset.drawn = "";
})();
