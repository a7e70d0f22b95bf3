// How each thing is drawn. Shape alone tells the states apart, and colour only repeats it.

// Heights, in rem.
const BAR = 1.7, LANE = 1.25, GRAPH = 1.9, GAP = 0.7, AXIS = 1.9, CPU = 1.3, STEM = 0.55;
const COMPACT_BAR = 0.8, COMPACT_GAP = 0.2;
const THREAD_COLOURS = ["#8ecae6", "#f6bd60", "#95d5b2", "#e5b3d3", "#f0e442", "#b8b8ff", "#f4a582"];

class Pen {
  // Gives the canvas a size, at the screen's full resolution.
  constructor(canvas, width, height) {
    const style = getComputedStyle(document.documentElement);
    this.rem = parseFloat(style.fontSize);
    this.family = style.fontFamily;
    this.colours = {};
    for (const name of ["paper", "ink", "faint", "rule", "shade", "chosen", "running", "ready", "mutex",
                        "mutex-pale", "blocked", "hold", "hold-pale", "alarm", "miss", "veil"])
      this.colours[name] = style.getPropertyValue(`--${name}`);

    Object.assign(canvas.style, {width: `${width}px`, height: `${height}px`});
    canvas.width = Math.round(width * devicePixelRatio);
    canvas.height = Math.round(height * devicePixelRatio);
    this.context = canvas.getContext("2d");
    this.context.scale(devicePixelRatio, devicePixelRatio);
    this.context.textBaseline = "middle";
    this.colours.hatch = this.stripes("mutex-pale", "mutex", 45);
    this.colours.dark = "#1c2530";
    THREAD_COLOURS.forEach((colour, index) => (this.colours[index] = colour));
    this.colours.dots = this.stripes("paper", "faint", 0);
  }

  stripes(background, foreground, angle) {
    const tile = new OffscreenCanvas(8, 8), context = tile.getContext("2d");
    context.fillStyle = this.colours[background];
    context.fillRect(0, 0, 8, 8);
    context.fillStyle = this.colours[foreground];
    context.fillRect(0, 0, 3, 8);
    const pattern = this.context.createPattern(tile, "repeat");
    pattern.setTransform(new DOMMatrix().rotate(angle).scale(this.rem / 16));
    return pattern;
  }

  box(x, y, width, height, colour) {
    this.context.fillStyle = this.colours[colour];
    this.context.fillRect(x, y, width, height);
  }

  framedBox(x, y, width, height, colour, frame) {
    this.box(x, y, width, height, frame);
    if (width > 2) this.box(x + 1, y + 1, width - 2, height - 2, colour);
  }

  font(size, weight = "") { this.context.font = `${weight} ${size * this.rem}px ${this.family}`; }
  widthOf(text) { return this.context.measureText(text).width; }

  text(text, x, y, colour, align = "left", room = undefined) {
    this.context.fillStyle = this.colours[colour];
    this.context.textAlign = align;
    this.context.fillText(text, x, y, room);
  }

  // Centres the first of the texts that fits, if any does.
  label(texts, x, y, width, colour, backed) {
    if (width < 1.5 * this.rem) return;
    const text = texts.find((text) => this.widthOf(text) + 0.7 * this.rem <= width);
    if (!text) return;
    const needed = this.widthOf(text) + 0.4 * this.rem;
    if (backed) this.box(x + (width - needed) / 2, y - 0.55 * this.rem, needed, 1.1 * this.rem, "paper");
    this.text(text, x + width / 2, y + 1, colour, "center");
  }

  state(state, x, y, width) {
    const height = view.bar * this.rem;
    const band = (share, colour) => this.box(x, y + height * (1 - share) / 2, width, height * share, colour);
    if (state === RUNNING) band(1, "running");
    else if (state === READY) band(0.4, "ready");
    else if (state === BLOCKED_ON_MUTEX) this.framedBox(x, y, width, height, "hatch", "mutex");
    else if (state === BLOCKED) band(0.12, "blocked");
    else if (state === SLEEPING) band(0.08, "dots");
  }

  hold(x, y, width) { this.framedBox(x, y + 2, width, LANE * this.rem - 2, "hold-pale", "hold"); }

  bracket(x, y, width) {
    const depth = LANE * this.rem / 2;
    this.box(x, y + depth + 1, width, 2, "mutex");
    this.box(x, y + 3, 2, depth, "mutex");
    this.box(x + Math.max(width - 2, 0), y + 3, 2, depth, "mutex");
  }

  // A triangle with its tip at (x, y), which points down if `size` is positive.
  triangle(x, y, size, colour = "ink") {
    const context = this.context;
    context.fillStyle = this.colours[colour];
    context.beginPath();
    context.moveTo(x, y);
    context.lineTo(x - size / 2, y - size);
    context.lineTo(x + size / 2, y - size);
    context.fill();
  }

  // Straight strokes, each through some points [x, y].
  strokes(colour, lineWidth, ...lines) {
    const context = Object.assign(this.context, {strokeStyle: this.colours[colour], lineWidth});
    context.beginPath();
    for (const [first, ...rest] of lines) {
      context.moveTo(...first);
      for (const point of rest) context.lineTo(...point);
    }
    context.stroke();
  }

  // A job's marks stand on the bar whose top is at y, as in the textbooks: up for a release, down for a deadline.
  // Their heads are open, unlike those of the arrows between threads.
  jobMark(x, y, up, colour) {
    const top = y - (view.compact ? 0 : STEM * this.rem), bottom = y + view.bar * this.rem;
    const arm = (view.compact ? 0.16 : 0.25) * this.rem, tip = up ? top : bottom, back = tip + (up ? 1.5 : -1.5) * arm;
    x += 0.5;
    this.strokes(colour, 1.5, [[x, top], [x, bottom]], [[x - arm, back], [x, tip], [x + arm, back]]);
    return top;
  }

  release(x, y) { this.jobMark(x, y, true, "ink"); }
  deadline(x, y) { this.jobMark(x, y, false, "ink"); }

  miss(x, y) {
    const arm = 0.28 * this.rem, top = this.jobMark(x, y, false, "miss");
    const cross = [-arm, arm].map((side) => [[x + 0.5 - side, top], [x + 0.5 + side, top + 2 * arm]]);
    this.strokes("paper", 5, ...cross);
    this.strokes("miss", 2.5, ...cross);
  }

  arrow(x, from, to) {
    const head = Math.sign(to - from) * Math.min(0.55 * this.rem, Math.abs(to - from) + 2);
    this.box(x - 0.75, from, 1.5, to - from - head, "ink");
    this.triangle(x, to, head);
  }
}
