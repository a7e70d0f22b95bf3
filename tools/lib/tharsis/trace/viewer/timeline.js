// Draws the timeline. The work for a frame depends on the size of the window, and hardly on that of the trace:
// only the rows in view are drawn, and each at most once for each pixel.

const FEW_ARROWS = 150;
const ARROW_SPACING = 10; // pixels
const MOST_EVENT_MARKS = 300; // in a row
const STRIP = 3; // pixels

const timeline = {
  box: byId("timeline"),
  pen: null,
  width: 0,
  height: 0,
  margin: 0, // where the names end
  tops: [], // of each row, and then of what would be the next
  stacked: false, // whether the last frame needed drawShares

  layOut() {
    const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
    this.tops = [Math.round((AXIS + CPU) * rem) + 3];
    for (const thread of trace.threads) {
      const levels = thread.priorities.effective;
      thread.lowest = levels.reduce((a, b) => Math.min(a, b), Infinity);
      thread.highest = levels.reduce((a, b) => Math.max(a, b), -Infinity);
      const above = thread.highest > thread.lowest ? GRAPH : thread.jobs.length ? STEM : 0;
      const below = (thread.holds.length + thread.marks.length) * LANE;
      thread.barOffset = (view.compact ? COMPACT_GAP / 2 : GAP / 2 + above) * rem;
      const height = view.compact ? COMPACT_BAR + COMPACT_GAP : above + BAR + below + GAP;
      this.tops.push(this.tops.at(-1) + (thread.hidden ? 0 : Math.round(height * rem)));
    }
    byId("all-rows").style.height = `${this.tops.at(-1)}px`;
    this.width = this.box.clientWidth;
    this.height = this.box.clientHeight;
    this.pen = new Pen(byId("canvas"), this.width, this.height);
    this.pen.font(1, "bold");
    const widest = trace.threads.reduce((most, thread) => Math.max(most, this.pen.widthOf(thread.name)), 4.5 * rem);
    this.margin = Math.round(Math.min(widest + 2 * rem, this.width / 4));
  },

  get span() { return this.width - this.margin - this.pen.rem / 2; },
  fractionAt(x) { return (x - this.margin) / this.span; },
  xOf(time) { return this.margin + view.fractionOf(time) * this.span; },
  timeAt(x) { return view.timeAt(view.left + this.fractionAt(x) * (view.right - view.left)); },
  rowAt(y) { return lastAtMost(this.tops, y + this.box.scrollTop); },
  barTop(row) { return this.tops[row] + trace.threads[row].barOffset - this.box.scrollTop; },

  revealRow(row) {
    const top = this.tops[row] - this.tops[0];
    this.box.scrollTop = Math.min(Math.max(this.box.scrollTop, this.tops[row + 1] - this.height), top);
  },

  // The indices of the first and the last of some sorted times that are in view.
  visible(times) {
    return [lastAtMost(times, this.timeAt(this.margin) - 1) + 1,
            lastAtMost(times, this.timeAt(this.margin + this.span) + 1)];
  },

  // Calls draw(index, x, width) for the spans in view. Of several within one pixel, it takes one.
  eachVisible(starts, endOf, draw) {
    const edge = this.margin + this.span, last = this.timeAt(edge);
    let index = Math.max(lastAtMost(starts, this.timeAt(this.margin)), 0);
    while (index < starts.length && starts[index] <= last) {
      const end = this.xOf(endOf(index));
      const left = Math.max(Math.floor(this.xOf(starts[index])), this.margin);
      const right = Math.max(Math.min(Math.floor(end), edge), left + 1);
      if (end >= this.margin) draw(index, left, right - left);
      index = end < left + 1 ? Math.max(lastAtMost(starts, this.timeAt(left + 1)), index + 1) : index + 1;
    }
  },

  // Calls draw(index, x) for the times in view, but for none within `spacing` pixels of the one before.
  eachApart(times, spacing, draw) {
    for (let [index, last] = this.visible(times); index <= last;) {
      const x = Math.floor(this.xOf(times[index]));
      draw(index, x);
      index = Math.max(lastAtMost(times, this.timeAt(x + spacing)), index) + 1;
    }
  },

  drawStates(thread, y) {
    const pen = this.pen, {start, end, state, label} = thread.states;
    const middle = y + view.bar * pen.rem / 2;
    if (this.drawShares(thread.states, y, view.bar * pen.rem, ["running", "ready", "hatch"])) return;
    this.eachVisible(start, (index) => end[index], (index, x, width) => {
      pen.state(state[index], x, y, width);
      const text = trace.texts[label[index]];
      if (view.compact) return;
      if (text) pen.label([`waits for ${text}`, text], x, middle, width, "ink", true);
      else if (state[index] === RUNNING && width > 3 * pen.rem)
        pen.label([formatDuration(end[index] - start[index])], x, middle, width, "paper");
    });
    // A short run must not vanish beneath its long neighbour.
    const [first, last] = this.visible(start);
    for (let index = first; index <= last; index++)
      if (state[index] === RUNNING) pen.state(RUNNING, Math.floor(this.xOf(start[index])), y, 1);
  },

  // If a lane has too many spans in view to draw, stacks up their shares of time instead, and returns true.
  // There is a colour for each state, from the first.
  drawShares(lane, y, height, colours) {
    const [first, last] = this.visible(lane.start);
    if (last - first < this.span / 2) return false;
    for (let x = this.margin; x < this.margin + this.span; x += STRIP) {
      const from = this.timeAt(x), to = this.timeAt(x + STRIP);
      let top = y + height;
      colours.forEach((colour, state) => {
        const part = (coveredBy(lane, state, to) - coveredBy(lane, state, from)) / (to - from) * height;
        if (part > 0) this.pen.box(x, top -= Math.max(part, 1), STRIP, Math.max(part, 1), colour);
      });
    }
    return (this.stacked = true);
  },

  drawPriority(thread, bottom) {
    const pen = this.pen, {time, base, effective} = thread.priorities;
    const end = thread.states.end.at(-1), floor = bottom - 0.25 * pen.rem;
    const yOf = (level) => floor - (level - thread.lowest) / (thread.highest - thread.lowest) * 1.35 * pen.rem;
    this.eachVisible(time, (index) => time[index + 1] ?? end, (index, x, width) => {
      const level = effective[index], y = yOf(level), raised = level > base[index];
      if (raised) pen.box(x, y, width, floor - y, "shade");
      pen.box(x, y - 1, width, 2, "ink");
      if (index > 0 && x > this.margin) pen.box(x, y, 1.5, yOf(effective[index - 1]) - y, "ink");
      const texts = raised ? [`raised to ${level}`, `${level}`] : [`priority ${level}`, `${level}`];
      const below = level > (thread.lowest + thread.highest) / 2;
      pen.label(texts, x, y + (below ? 0.65 : -0.6) * pen.rem, width, raised ? "ink" : "faint");
    });
  },

  drawLanes(thread, y) {
    const pen = this.pen, height = LANE * pen.rem;
    const drawLane = (lane, title, colour, draw) => {
      pen.text(title, this.margin - 0.5 * pen.rem, y + height / 2 + 2, "faint", "right");
      if (!this.drawShares(lane, y + 2, height - 2, [colour])) {
        this.eachVisible(lane.start, (index) => lane.end[index], (index, x, width) =>
          draw(x, width, trace.texts[lane.label[index]], lane.end[index] - lane.start[index]));
      }
      y += height;
    };
    for (const lane of thread.holds) {
      drawLane(lane, "holds", "hold", (x, width, name) => {
        pen.hold(x, y, width);
        pen.label([`holds ${name}`, name], x, y + height / 2 + 1, width, "ink");
      });
    }
    for (const lane of thread.marks) {
      drawLane(lane, "finding", "mutex", (x, width, text, length) => {
        pen.bracket(x, y, width);
        pen.label([`${text}: ${formatDuration(length)}`, text], x, y + height / 2 + 1, width, "alarm", true);
      });
    }
  },

  // In a compact row, mutexes and a raised priority are lines along the bar's edges.
  drawEdges(thread, y) {
    const pen = this.pen, {time, base, effective} = thread.priorities, end = thread.states.end.at(-1);
    for (const lane of thread.holds.slice(0, 1)) {
      this.eachVisible(lane.start, (index) => lane.end[index],
                       (_, x, width) => pen.box(x, y + view.bar * pen.rem - 3, width, 4, "hold"));
    }
    this.eachVisible(time, (index) => time[index + 1] ?? end, (index, x, width) => {
      if (effective[index] > base[index]) pen.box(x, y - 1, width, 2, "ink");
    });
  },

  drawEventMarks(thread, y) {
    const times = thread.events.time;
    const [first, last] = this.visible(times);
    for (let index = first; index <= last && last - first < MOST_EVENT_MARKS; index++)
      this.pen.box(Math.floor(this.xOf(times[index])), y - 4, 1, 4, "faint");
  },

  drawRow(row) {
    const pen = this.pen, thread = trace.threads[row], y = this.barTop(row), room = this.margin - 1.5 * pen.rem;
    const top = this.tops[row] - this.box.scrollTop, bottom = this.tops[row + 1] - this.box.scrollTop;
    if (row === trace.events.row[view.event]) pen.box(0, top, this.margin - 4, bottom - top, "chosen");
    pen.box(0, bottom - 1, this.width, 1, "rule");
    pen.box(0.3 * pen.rem, y, 0.4 * pen.rem, view.bar * pen.rem, row % THREAD_COLOURS.length);
    pen.font(view.compact ? 0.78 : 1, "bold");
    pen.text(thread.name, pen.rem, y + 0.45 * pen.rem, "ink", "left", room);
    pen.font(0.72);
    if (!view.compact) pen.text(thread.scheduling, pen.rem, y + 1.45 * pen.rem, "faint", "left", room);
    pen.font(0.82);
    this.drawStates(thread, y);
    if (view.compact) {
      this.drawEdges(thread, y);
    } else {
      if (thread.highest > thread.lowest) this.drawPriority(thread, y);
      this.drawLanes(thread, y + BAR * pen.rem);
      this.drawEventMarks(thread, y);
    }
    drawJobMarks(thread, y);
  },

  // Who runs, in each thread's own colour. It stays in view, under the axis.
  drawCpu() {
    const pen = this.pen, {start, end, row} = trace.cpu, y = AXIS * pen.rem + 1, height = CPU * pen.rem;
    pen.box(0, y - 1, this.width, this.tops[0] - y + 1, "paper");
    pen.box(0, this.tops[0] - 1, this.width, 1, "faint");
    pen.font(0.85, "bold");
    pen.text("CPU", pen.rem, y + height / 2 + 1, "ink");
    pen.font(0.78);
    if (this.drawShares(trace.cpu, y, height, ["running"])) return;
    this.eachVisible(start, (index) => end[index], (index, x, width) => {
      pen.box(x, y, Math.max(width - 1, 1), height, row[index] % THREAD_COLOURS.length);
      pen.label([trace.threads[row[index]].name], x, y + height / 2, width, "dark");
    });
  },

  // Arrows that would merge are thinned out. Returns whether all were drawn.
  drawArrows() {
    const {time, from, to} = trace.wakeUps, bar = view.bar * this.pen.rem;
    const [first, last] = this.visible(time);
    const latest = new Map(); // where the last arrow between each two threads is
    let whole = last - first < FEW_ARROWS;
    const draw = (index, x) => {
      if ([from, to].some((rows) => rows[index] < 0 || trace.threads[rows[index]].hidden)) return;
      const pair = `${from[index]} ${to[index]}`, down = to[index] > from[index];
      if (x - latest.get(pair) < ARROW_SPACING) return void (whole = false);
      latest.set(pair, x);
      this.pen.arrow(x, this.barTop(from[index]) + (down ? bar : 0), this.barTop(to[index]) + (down ? 0 : bar));
    };
    if (!whole) this.eachApart(time, 4 * ARROW_SPACING, draw);
    else for (let index = first; index <= last; index++) draw(index, Math.floor(this.xOf(time[index])));
    return whole;
  },

  // The places and labels of round times, and of the folds.
  ticks() {
    const room = 7.5 * this.pen.rem, start = this.timeAt(this.margin), end = this.timeAt(this.margin + this.span);
    const rough = Math.max(view.length * (view.right - view.left) * room / this.span, 1);
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= rough);
    const [unit, length] = unitFor(Math.min(trace.end, Math.max(step * 10, 1e6)));
    const decimals = Math.max(Math.ceil(Math.log10(length / step)), 0);
    const times = view.scale.times, ticks = [], folds = [];
    for (let index = 0; index + 1 < times.length; index++) {
      const first = Math.max(times[index], start), last = Math.min(times[index + 1], end);
      if (first > last) continue;
      if (index % 2) {
        folds.push({x: this.xOf(first), width: this.xOf(last) - this.xOf(first),
                    text: formatDuration(times[index + 1] - times[index])});
        continue;
      }
      for (let time = Math.ceil(first / step) * step; time <= last; time += step) {
        const x = Math.floor(this.xOf(time));
        if (!ticks.length || x - ticks.at(-1).x >= room - 2)
          ticks.push({x, text: time ? `${(time / length).toFixed(decimals)} ${unit}` : "0"});
      }
    }
    return {ticks, folds};
  },

  drawAxis(ticks, folds) {
    const pen = this.pen, height = AXIS * pen.rem;
    pen.box(0, 0, this.width, height, "paper");
    pen.box(0, height - 1, this.width, 1, "faint");
    pen.font(0.85);
    for (const {x, text} of ticks) {
      pen.box(x, height - 6, 1, 6, "faint");
      pen.text(text, Math.min(x, this.width - pen.widthOf(text) / 2 - 2), height / 2 - 2, "faint", "center");
    }
    pen.font(0.7);
    for (const {x, width, text} of folds) {
      pen.box(x, height - 5, width, 5, "dots");
      pen.label([`idle for ${text}`, text, "≈"], x, this.tops[0] + 0.5 * pen.rem, width, "faint");
    }
  },

  drawCursor() {
    const x = Math.floor(this.xOf(trace.events.time[view.event]));
    if (!(x >= this.margin && x <= this.width)) return;
    this.pen.box(x - 1, this.tops[0], 3, this.height, "paper");
    this.pen.box(x, this.tops[0], 1, this.height, "ink");
    const row = trace.events.row[view.event];
    if (row >= 0 && !trace.threads[row].hidden) this.pen.triangle(x + 0.5, this.barTop(row) + 2, 0.7 * this.pen.rem);
  },

  draw() {
    const pen = this.pen, {ticks, folds} = this.ticks();
    this.stacked = false;
    pen.box(0, 0, this.width, this.height, "paper");
    for (const {x, width} of folds) pen.box(x, 0, width, this.height, "shade");
    for (const {x} of ticks) pen.box(x, 0, 1, this.height, "rule");
    const last = Math.min(this.rowAt(this.height), trace.threads.length - 1);
    for (let row = this.rowAt(this.tops[0]); row <= last; row++)
      if (!trace.threads[row].hidden) this.drawRow(row);
    this.drawCursor();
    const crowded = view.arrows && !this.drawArrows();
    this.drawCpu();
    this.drawAxis(ticks, folds);
    ruler.draw();
    const hint = this.stacked ? "Bars show shares of time. Zoom in." : crowded ? "Zoom in to see all the arrows." : "";
    const [start, end] = [view.left, view.right].map((edge) => formatMoment(view.timeAt(edge)));
    byId("range").textContent = `${start} to ${end}\n${hint}`;
  },
};
