// Measures the time between two points of the timeline.

const SNAP = 7; // pixels

const ruler = {
  from: null, // times
  to: null,

  set(from, to) {
    Object.assign(this, {from, to});
    byId("measured").textContent = from === null ? "" :
      `${formatDuration(Math.abs(to - from))} from ${formatMoment(Math.min(from, to))} to ` +
      formatMoment(Math.max(from, to));
  },

  // The first time that it is called it begins there, and the second time it ends there.
  mark(time) { this.set(this.from !== null && this.from === this.to ? this.from : time, time); },

  // The time at a point, or that of a thread's event, release or deadline if one is close.
  snapped(x, thread) {
    const time = clamp(timeline.timeAt(x), trace.start, trace.end), distance = (to) => Math.abs(timeline.xOf(to) - x);
    const near = (thread ? [thread.releases, thread.deadlines, thread.events.time] : [trace.cpu.start])
      .flatMap((times) => times.slice(Math.max(lastAtMost(times, time), 0), lastAtMost(times, time) + 2));
    return near.filter((to) => distance(to) <= SNAP).sort((a, b) => distance(a) - distance(b))[0] ?? time;
  },

  draw() {
    if (this.from === null) return;
    const pen = timeline.pen, top = AXIS * pen.rem;
    const ends = [this.from, this.to].map((time) => Math.floor(timeline.xOf(time))).sort((a, b) => a - b);
    const [left, right] = ends.map((x) => clamp(x, timeline.margin, timeline.width));
    pen.box(left, top, right - left, timeline.height, "veil");
    for (const x of ends.filter((x) => x >= timeline.margin)) pen.box(x, top - 8, 1.5, timeline.height, "ink");
    if (ends[1] < timeline.margin || ends[0] > timeline.width) return;
    pen.font(0.85, "bold");
    const text = formatDuration(Math.abs(this.to - this.from)), room = pen.widthOf(text) + pen.rem;
    const x = clamp((left + right - room) / 2, 0, timeline.width - room);
    pen.box(x, 2, room, top - 10, "ink");
    pen.text(text, x + room / 2, top / 2 - 2, "paper", "center");
  },
};
