// The report's map, drawn with Leaflet from the document that service/exports/maps.py makes.

(async () => {
  const frame = document.getElementById("map");
  const toBounds = ([west, south, east, north]) => L.latLngBounds([south, west], [north, east]);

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
  const columns = data.layers.filter((layer) => !layer.is_outline).flatMap((layer) => Object.entries(layer.columns));
  const colourings = new Map(columns.filter(([, column]) => column.levels));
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

  function draw() {
    const outlines = drawLayers(colouredBy);
    const choices = data.choices.map((choice) => element("b", {}, `${choice.title}: ${chosen[choice.key]}`));
    const keys = [...choices, ...colourKeys(colourings.get(colouredBy)), ...outlineKeys(outlines)];
    document.getElementById("map-legend").replaceChildren(...keys);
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
    addPicker("Colour by", [...colourings].map(([key, column]) => [key, column.title]), colouredBy, (key) => (colouredBy = key));
  }

  map.fitBounds(toBounds(data.bounds), { padding: [24, 24], maxZoom: 13, animate: false });
  drawLand();
  L.control.scale({ imperial: false }).addTo(map);
  const drawLayers = addLayers(map, data.layers, chosen);
  addPickers();
  draw();
  // The wheel scrolls the page until the reader has clicked on the map.
  map.on("focus click", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
  addEventListener("beforeprint", () => fitPaper(map, toBounds(data.bounds)));
  frame.dataset.drawn = "";
})();
