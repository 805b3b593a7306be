// Round marks with a letter on them, drawn once into an atlas.

const SHARPNESS = 2;

const iconName = (dot) => `${dot.colour} ${dot.radius} ${dot.glyph} ${dot.offset}`;
const atlases = new WeakMap();

/** What an IconLayer needs to draw these dots. */
export function iconProps(dots) {
  if (!atlases.has(dots)) atlases.set(dots, atlasOf(dots));
  return atlases.get(dots);
}

function atlasOf(dots) {
  const kinds = new Map(dots.map((dot) => [iconName(dot), dot]));
  const across = Math.ceil(Math.sqrt(kinds.size)) || 1;
  const reach = [...kinds.values()].map(
    (dot) => Math.max(...dot.offset.map(Math.abs)) + dot.radius,
  );
  const cell = 2 * Math.ceil(Math.max(...reach)) + 4;
  const size = cell * SHARPNESS;
  const canvas = Object.assign(document.createElement("canvas"), {
    width: across * size,
    height: across * size,
  });
  const context = canvas.getContext("2d", { willReadFrequently: true });
  const iconMapping = {};
  [...kinds].forEach(([name, dot], index) => {
    const [x, y] = [(index % across) * size, Math.floor(index / across) * size];
    iconMapping[name] = { x, y, width: size, height: size };
    context.setTransform(SHARPNESS, 0, 0, SHARPNESS, x + size / 2, y + size / 2);
    if (dot.offset[0]) {
      context.beginPath();
      context.moveTo(0.15 * dot.offset[0], 0.15 * dot.offset[1]);
      context.lineTo(...dot.offset);
      Object.assign(context, { strokeStyle: dot.colour, lineWidth: 1.5 }).stroke();
      context.translate(...dot.offset);
    }
    drawDot(context, dot);
  });
  const iconAtlas = context.getImageData(0, 0, canvas.width, canvas.height);
  return { iconAtlas, iconMapping, getIcon: iconName, getSize: cell };
}

/** Draw a dot round the context's origin. */
export function drawDot(context, { colour, radius, glyph }) {
  context.beginPath();
  context.arc(0, 0, radius, 0, 2 * Math.PI);
  Object.assign(context, { fillStyle: colour, strokeStyle: "#fff", lineWidth: 1.5 });
  context.fill();
  context.stroke();
  const font = `bold ${radius * (glyph.length > 2 ? 0.9 : 1.25)}px sans-serif`;
  Object.assign(context, { font, fillStyle: "#fff", textAlign: "center", textBaseline: "middle" });
  context.fillText(glyph, 0, 0.8);
}
