// The built-in clip. Fine detail shows a low rate, and steady motion shows a freeze. It ends where it starts.
import { surface } from "./frames";

export const FAIRGROUND = { size: { width: 960, height: 540 }, fps: 30, length: 60 };

type Context = OffscreenCanvasRenderingContext2D;

const { width: WIDTH, height: HEIGHT } = FAIRGROUND.size;
const SHORE = 400;
/** The town repeats this often, and passes by once in each loop. */
const STREET = 240;
const CABINS = 16;
const CABIN_COLOURS = ["#ff5d5d", "#ffd23f", "#3bceac", "#f78fe0"];
const TURN = 2 * Math.PI;

/** Park and Miller's generator, so that the clip is always the same. */
function dice(): () => number {
  let state = 20_240;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

function town(random: () => number): OffscreenCanvas {
  const street = surface({ width: STREET, height: SHORE });
  for (let x = 0; x < STREET; x += 40) {
    const [top, hue] = [170 + 140 * random(), 10 + 40 * random()];
    for (let y = top; y < SHORE; y += 3)
      for (let brick = 0; brick < 38; brick += 6) {
        street.fillStyle = `hsl(${hue} 35% ${26 + 16 * random()}%)`;
        street.fillRect(x + brick, y, Math.min(6, 38 - brick), 3);
      }
    for (let y = top + 8; y < SHORE - 12; y += 15)
      for (const left of [5, 16, 27]) {
        street.fillStyle = random() < 0.6 ? `hsl(48 95% ${60 + 25 * random()}%)` : "#1c2440";
        street.fillRect(x + left, y, 6, 9);
      }
  }
  return street.canvas;
}

function disc(context: Context, colour: string, x: number, y: number, radius: number): void {
  context.fillStyle = colour;
  context.beginPath();
  context.arc(x, y, radius, 0, TURN);
  context.fill();
}

function wheel(context: Context, phase: number): void {
  const [x, y, radius] = [620, 200, 165];
  const rim = (cabin: number, out = 1): [number, number] => {
    const angle = ((cabin + phase * CABIN_COLOURS.length) / CABINS) * TURN;
    return [x + out * radius * Math.cos(angle), y + out * radius * Math.sin(angle)];
  };
  const line = (from: [number, number], to: [number, number]) => {
    context.moveTo(...from);
    context.lineTo(...to);
  };
  Object.assign(context, { strokeStyle: "#f4f1ff", lineWidth: 1.5 }).beginPath();
  for (const foot of [-80, -74, 74, 80]) line([x, y], [x + foot, SHORE]);
  for (let cabin = 0; cabin < CABINS; cabin++) {
    line([x, y], rim(cabin));
    for (const [from, to] of [
      [1, 1],
      [0.75, 0.75],
      [0.75, 1],
      [0.4, 0.4],
    ])
      line(rim(cabin, from), rim(cabin + 1, to));
  }
  context.stroke();
  for (let cabin = 0; cabin < CABINS; cabin++) {
    const [left, top] = rim(cabin);
    disc(context, CABIN_COLOURS[cabin % CABIN_COLOURS.length] ?? "", left, top + 10, 13);
    context.fillStyle = "#1c2440";
    for (const pane of [-8, 1]) context.fillRect(left + pane, top + 4, 7, 7);
  }
}

/** Gives a function that draws the picture at a `phase` of the loop, from 0 to 1. */
export function fairground(context: Context): (phase: number) => void {
  const random = dice();
  const street = town(random);
  const confetti = Array.from({ length: 90 }, () => [random(), random(), random()] as const);
  const sky = context.createLinearGradient(0, 0, 0, SHORE);
  for (const [at, colour] of ["#1b2a6b", "#7a4ea3", "#ff9d5c"].entries()) sky.addColorStop(at / 2, colour);
  return (phase) => {
    context.fillStyle = sky;
    context.fillRect(0, 0, WIDTH, HEIGHT);
    disc(context, "#fff3d0", 150, 90, 34);
    for (let x = -STREET * phase; x < WIDTH; x += STREET) context.drawImage(street, x, 0);
    wheel(context, phase);
    Object.assign(context, { fillStyle: "#fff", font: "bold 17px sans-serif" });
    context.fillText("Rides until dusk. Can you read this?", 215, 96);
    const above = context.getImageData(0, 0, WIDTH, SHORE);
    for (let y = SHORE; y < HEIGHT; y++) {
      const [row, ripple] = [
        SHORE - 1 - 2 * (y - SHORE),
        Math.sin(y / 2.5 - 2 * phase * TURN) * (2 + (y - SHORE) / 20),
      ];
      context.putImageData(above, ripple, y - row, 0, row, WIDTH, 1);
    }
    context.fillStyle = "#10285880";
    context.fillRect(0, SHORE, WIDTH, HEIGHT - SHORE);
    for (const [across, down, hue] of confetti) {
      const x = across * WIDTH + 14 * Math.sin((2 * phase + hue) * TURN);
      disc(context, `hsl(${360 * hue} 90% 68%)`, x, ((down + phase) % 1) * HEIGHT, 2.5);
    }
  };
}
