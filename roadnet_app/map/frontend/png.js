// The map as a picture, with its legend, scale bar and credits.

import { scaleBar } from "./chrome.js";
import { drawDot } from "./icons.js";

const ROW = 20;
const INK = "#1f2933";

export function savePicture(view, { heading, legend, credit, words }) {
  view.deck.redraw("export");
  const map = view.deck.getCanvas();
  const [width, height] = [map.clientWidth, map.clientHeight];
  const canvas = Object.assign(document.createElement("canvas"), {
    width: map.width,
    height: map.height,
  });
  const context = canvas.getContext("2d");
  context.scale(map.width / width, map.height / height);
  const box = (fillStyle, ...rectangle) =>
    Object.assign(context, { fillStyle }).fillRect(...rectangle);
  const write = (text, x, y, font = "13px", textAlign = "left") =>
    Object.assign(context, {
      font: `${font} sans-serif`,
      fillStyle: INK,
      textBaseline: "middle",
      textAlign,
    }).fillText(text, x, y);
  const widthOf = (text) =>
    Object.assign(context, { font: "bold 13px sans-serif" }).measureText(text).width;
  box("#f7f8f8", 0, 0, width, height);
  context.drawImage(map, 0, 0, width, height);

  const title = heading || words.legend;
  const top = height - 44 - ROW * (legend.length + 1);
  const wide = 20 + Math.max(widthOf(title), ...legend.map((key) => 30 + widthOf(key.label)));
  context.save();
  context.translate(width - wide - 16, 0); // on the right, which a fitted view leaves free
  box("#ffffffee", 8, top, wide, ROW * (legend.length + 1) + 10);
  write(title, 16, top + 14, "bold 13px");
  legend.forEach((key, index) => {
    const y = top + 14 + ROW * (index + 1);
    const thickness = key.shape === "area" ? 12 : Math.min(Math.max(key.width, 2.5), 8);
    if (key.shape === "dot") {
      context.translate(27, y);
      drawDot(context, { ...key, radius: 8 });
      context.translate(-27, -y);
    } else box(key.colour, 16, y - thickness / 2, 22, thickness);
    write(key.label, 46, y);
  });
  context.restore();

  const [barWidth, barLabel] = scaleBar(view.metresPerPixel());
  box("#ffffffee", 0, height - 24, width, 24);
  box(INK, 10, height - 14, barWidth, 3);
  write(barLabel, barWidth + 16, height - 12);
  write(credit, width - 8, height - 12, "11px", "right");
  canvas.toBlob((blob) => {
    const link = Object.assign(document.createElement("a"), {
      href: URL.createObjectURL(blob),
      download: "roadnet-map.png",
    });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });
}
