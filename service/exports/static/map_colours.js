// The map's colours, and the legend that explains them.

const VIRIDIS = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
const [SEA, LAND, SHORE, AREA, NO_VALUE] = ["#eef5f9", "#e4dfd0", "#7d7768", "#b3261e", "#8a8a8a"];
const FLAG = ["#6f9bb8", "#440154"];

// Names come from people's files, so they reach the page only as text nodes, never as HTML.
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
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

function swatch(style, ...words) {
  return element("span", {}, element("i", { style }), ...words);
}

function colourKeys(column) {
  if (!column) return [];
  const blank = column.levels.includes(null) ? [swatch(`background: ${NO_VALUE}`, "No value")] : [];
  if (column.is_flag) {
    return [swatch(`background: ${FLAG[1]}`, `${column.title}: yes`), swatch(`background: ${FLAG[0]}`, "no"), ...blank];
  }
  const { low, high } = scaleOf(column);
  const gradient = `width: 8rem; background: linear-gradient(to right, ${VIRIDIS.map((rgb) => `rgb(${rgb})`)})`;
  return [element("span", {}, `${column.title}: ${low.text}`, element("i", { style: gradient }), high.text), ...blank];
}

function outlineKeys({ hasClosedUnits, hasProtectedAreas, hasOpenAreas }) {
  return [
    hasClosedUnits && swatch(`border: 2px solid ${AREA}`, "At least half closed"),
    hasProtectedAreas && swatch(`border: 2px solid ${AREA}; background: ${AREA}2e`, "Protected area"),
    hasOpenAreas && swatch(`border: 2px dashed ${AREA}`, "Area open to all fishing"),
  ].filter(Boolean);
}
