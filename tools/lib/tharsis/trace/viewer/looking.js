// Finding things in a long trace: a filter for the threads, a search of the events, and a ruler.

const SNAP = 7; // pixels

// Keeps the threads whose names have any of the words.
function filterThreads(text) {
  const words = text.toLowerCase().split(/[\s,]+/).filter(Boolean);
  for (const thread of trace.threads)
    thread.hidden = words.length > 0 && !words.some((word) => thread.name.toLowerCase().includes(word));
  const shown = trace.threads.filter((thread) => !thread.hidden).length;
  byId("filtered").textContent = words.length ? `${shown} of ${trace.threads.length}` : "";
}

// The indices of the events that have the text in their words or their place.
function eventsWith(text) {
  const wanted = text.trim().toLowerCase(), found = [];
  const inText = trace.texts.map((words) => words.toLowerCase().includes(wanted));
  const inPlace = trace.places.map(({where}) => where.toLowerCase().includes(wanted));
  trace.events.text.forEach((words, index) => {
    if (wanted && (inText[words] || inPlace[trace.events.place[index]])) found.push(index);
  });
  return found;
}

// The next of them in a direction, going round at the ends, or undefined.
function searchEvents(text, direction) {
  const found = eventsWith(text);
  const next = direction > 0 ? lastAtMost(found, view.event) + 1 : lastAtMost(found, view.event - 1);
  const position = (next + found.length) % found.length;
  byId("found").textContent = found.length ? `${position + 1} of ${found.length}` : text.trim() ? "none" : "";
  return found[position];
}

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
