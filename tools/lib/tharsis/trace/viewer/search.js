// Finding things in a long trace: a filter for the threads, and a search of the events.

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
