// The cells, units and areas of the map, and their values under the pointer.

// `chosen` has the reader's choices by column. The function that is returned draws the layers under those choices,
// coloured by a column, and says which outlines it drew.
function addLayers(map, layers, chosen) {
  const CASING = { color: "#333333", weight: 8, opacity: 1, interactive: false };
  const hover = element("dl", { id: "map-hover", hidden: true });
  const shownAreas = L.layerGroup().addTo(map);
  const coloured = layers.filter((layer) => !layer.is_outline);
  const outlined = layers.filter((layer) => layer.is_outline);
  // With no areas to outline, the closed units themselves are.
  const marksClosed = outlined.length === 0;
  const radius = coloured.some((layer) => layer.shapes.length > 500) ? 2.5 : 6;
  const textOf = (column, row) => column.texts[column.rows[row]];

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

  function paint(layer, colouredBy) {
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

  function draw(colouredBy) {
    hover.hidden = true;
    shownAreas.clearLayers();
    coloured.forEach((layer) => paint(layer, colouredBy));
    outlined.forEach(outline);
    const flags = (some, flag) => some.flatMap((layer) => chosenRows(layer).map(([, row]) => layer[flag][row]));
    const areOpen = flags(outlined, "is_open");
    return {
      hasClosedUnits: marksClosed && flags(coloured, "is_closed").includes(true),
      hasProtectedAreas: areOpen.includes(false),
      hasOpenAreas: areOpen.includes(true),
    };
  }

  map.getContainer().append(hover);
  coloured.forEach(addPaths);
  return draw;
}
