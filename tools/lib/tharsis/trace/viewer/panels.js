// The words around the timeline. Whatever comes from the program goes in as text, never as markup.

const EVENTS_LISTED = 7;

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

const faint = (tag, text) => Object.assign(element(tag, text), {className: "faint"});

function showLegend() {
  const {rem} = timeline.pen, width = 1.6 * rem, height = view.bar * rem, rise = view.compact ? 0 : STEM * rem;
  const samples = [
    ...trace.states.map((meaning, state) => [meaning, (pen) => pen.state(state, 0, 0, width)]),
    ["holds a mutex", (pen) => pen.hold(0, 0.15 * rem, width)],
    ["wakes", (pen) => pen.arrow(width * 0.7, height, 0)],
  ];
  const marks = {release: "release", deadline: "deadline", miss: "missed deadline"};
  for (const [mark, meaning] of trace.tasks.length ? Object.entries(marks) : [])
    samples.push([meaning, (pen) => pen[mark](width / 2, rise + 1), rise + 4]);
  byId("legend").replaceChildren(...samples.map(([meaning, draw, extra = 0]) => {
    const canvas = element("canvas");
    draw(new Pen(canvas, width, height + extra));
    Object.assign(canvas.style, {width: "auto", height: view.compact ? "0.9rem" : "1.2rem"});
    return element("li", canvas, meaning);
  }));
}

function showFindings(onChoose) {
  const articles = trace.findings.map((finding, index) => {
    const button = element("button", `Show event ${finding.event}`);
    button.addEventListener("click", () => onChoose(index));
    return element("article", element("p", element("strong", finding.kind), `: ${finding.summary}`),
                   ...finding.details.map((line) => element("p", line)), faint("p", finding.advice), button);
  });
  const all = trace.unjudged.length ? "Nothing found in what could be judged." : "Nothing to report in this run.";
  byId("findings").append(...(articles.length ? articles : [faint("p", all)]),
                          ...trace.unjudged.map((reason) => faint("p", reason)));
  byId("notes").append(...[...trace.verdict, ...trace.notes].map((note) => element("p", note)));
}

function tableOf({caption, headings, rows}) {
  const body = element("tbody");
  for (const cells of rows) body.append(element("tr", ...cells.map((cell) => element("td", cell))));
  const head = element("thead", element("tr", ...headings.map((heading) => element("th", heading))));
  return element("div", element("table", element("caption", caption), head, body));
}

// A block of the analysis is a paragraph, some lines of working, or a table.
function showTables() {
  byId("tables").append(...trace.tables.map(tableOf));
  byId("analysis").hidden = trace.analysis.length === 0;
  byId("analysis").append(...trace.analysis.map((block) =>
    block.caption ? tableOf(block) : Array.isArray(block) ? element("pre", block.join("\n")) : element("p", block)));
}

function eventAt(index) {
  const {number, time, text, place} = trace.events;
  return {number: number[index], time: time[index], text: trace.texts[text[index]], ...trace.places[place[index]]};
}

// Lists the events around the chosen one, and shows its line of source.
function showEvents(onChoose) {
  const total = trace.events.time.length, rows = [];
  const first = clamp(view.event - (EVENTS_LISTED >> 1), 0, Math.max(total - EVENTS_LISTED, 0));
  for (let index = first; index < Math.min(first + EVENTS_LISTED, total); index++) {
    const {number, time, text, where} = eventAt(index);
    const row = element("tr", ...[`${number}`, formatMoment(time), text, where].map((cell) => element("td", cell)));
    row.title = `${text} ${where}`;
    if (index === view.event) row.setAttribute("aria-current", "true");
    row.addEventListener("click", () => onChoose(index));
    rows.push(row);
  }
  byId("events").tBodies[0].replaceChildren(...rows);

  if (view.event < 0) {
    byId("source").replaceChildren(faint("span", "Click on the timeline, or press n, to choose an event."));
    return;
  }
  const chosen = eventAt(view.event);
  const origin = chosen.where ? ` at ${chosen.where}, in ${chosen.function}` : "";
  byId("source").replaceChildren(chosen.text, faint("span", origin), element("code", chosen.code));
  byId("announcement").textContent = `Event ${chosen.number}, ${formatMoment(chosen.time)}: ${chosen.text}${origin}`;
  byId("go-to").value = chosen.number;
}

// What a thread was doing at a moment, in a few lines. None if it did not exist then.
function describeMoment(thread, time) {
  const during = (lane) => {
    const index = lastAtMost(lane.start, time);
    return index >= 0 && time <= lane.end[index] ? index : -1;
  };
  const {start, end, state, label} = thread.states, index = during(thread.states);
  if (index < 0) return [];
  const awaited = trace.texts[label[index]], {base, effective} = thread.priorities;
  const step = lastAtMost(thread.priorities.time, time);
  return [
    `${thread.name}: ${awaited ? `waits for ${awaited}` : trace.states[state[index]]}`,
    `${formatDuration(end[index] - start[index])}, from ${formatMoment(start[index])}`,
    `priority ${effective[step]}${effective[step] > base[step] ? `, raised from ${base[step]}` : ""}`,
    ...thread.holds.filter((lane) => during(lane) >= 0).map((lane) => `holds ${trace.texts[lane.label[during(lane)]]}`),
    ...[jobAt(thread, time)].filter(Boolean).map(describeJob),
  ];
}

function describeCpu(time) {
  const {start, end, row} = trace.cpu, index = lastAtMost(start, time);
  return index >= 0 && time <= end[index] ? describeMoment(trace.threads[row[index]], time) : ["idle"];
}

function showTooltip(lines, x, y) {
  const tooltip = byId("tooltip");
  tooltip.hidden = lines.length === 0;
  tooltip.textContent = lines.join("\n");
  tooltip.style.left = `${Math.min(x + 14, innerWidth - tooltip.offsetWidth - 20)}px`;
  tooltip.style.top = `${Math.min(y + 18, innerHeight - tooltip.offsetHeight)}px`;
}
