"use strict";
// Adds zoom, search and following to a page that is whole without it. Names come from the
// page's own text, and go back only through textContent.
const one = (selector, root = document) => root.querySelector(selector);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const DAY = 86400;

/** The first round step of at least `least`, and a time that lies on a mark. */
function roundStep(least, onClock) {
  const power = size => {
    const unit = 10 ** Math.floor(Math.log10(size));
    return unit * [1, 2, 5, 10].find(digit => digit * unit >= size);
  };
  if (!onClock) return [power(least), 0];
  const steps = [1, 5, 15, 30, 60, 300, 900, 1800, 3600, 7200, 10800, 21600, 43200, DAY, 2 * DAY];
  const step = steps.find(each => each >= least);
  // Weeks begin on Mondays, of which 1970 had its first on day 4.
  return step ? [step, 0] : [7 * DAY * Math.max(1, power(least / (7 * DAY))), 4 * DAY];
}

function markLabel(time, step, kind, isFirst) {
  if (kind === "number") return String(Number(time.toPrecision(15)));
  const [weekday, day, month, year, clock] = new Date(1000 * time).toUTCString().split(/,? /);
  const hour = clock.slice(0, step < 60 ? 8 : 5);
  if (kind === "time") return String(Math.floor(time / 3600)).padStart(2, "0") + hour.slice(2);
  const date = `${weekday} ${Number(day)} ${month}`;
  if (step >= DAY) return step > 14 * DAY ? `${Number(day)} ${month} ${year}` : date;
  return time % DAY === 0 ? date : isFirst && (time + step) % DAY ? `${date} ${hour}` : hour;
}

/** The chart's width, its axis, and the mouse's ways to change them. */
class Zoom {
  constructor(gantt) {
    Object.assign(this, { gantt, view: one(".view"), plot: one(".plot"), factor: 1 });
    this.wholeAxis = [...one(".axis").children];
    one("#zoom-in").onclick = () => this.by(2);
    one("#zoom-out").onclick = () => this.by(1 / 2);
    one("#zoom-all").onclick = () => this.show(0, 1);
    this.view.addEventListener("scroll", () => this.drawAxis());
    this.view.addEventListener("wheel", event => this.wheel(event), { passive: false });
    this.view.addEventListener("pointerdown", () => (this.dragged = 0));
    this.view.addEventListener("pointermove", event => this.drag(event));
    addEventListener("scroll", () => this.keepAxisInSight());
    addEventListener("resize", () => this.drawAxis());
    addEventListener("beforeprint", () => one(".axis").replaceChildren(...this.wholeAxis));
    addEventListener("afterprint", () => this.drawAxis());
    this.drawAxis();
  }

  /** Where the window begins, as a share of the whole plan. */
  get from() {
    return this.view.scrollLeft / this.plot.offsetWidth;
  }

  /** Puts the share `at` of the plan at the share `across` of the window. */
  set(factor, at, across) {
    this.factor = Math.min(2048, Math.max(1, factor));
    this.plot.style.width = 100 * this.factor + "%";
    this.view.scrollLeft = at * this.plot.offsetWidth - across * this.view.clientWidth;
    this.drawAxis();
  }

  by(factor, across = 0.5) {
    this.set(this.factor * factor, this.from + across / this.factor, across);
  }

  show(from, to) {
    this.set(0.9 / (to - from), (from + to) / 2, 0.5);
  }

  wheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const box = this.view.getBoundingClientRect();
    const notches = Math.max(-1, Math.min(1, event.deltaY / (event.deltaMode ? 3 : 60)));
    this.by(1.5 ** -notches, (event.clientX - box.left) / box.width);
  }

  drag(event) {
    if (event.buttons !== 1 || event.pointerType !== "mouse" || event.target === this.view) return;
    this.dragged += Math.abs(event.movementX);
    this.view.scrollLeft -= event.movementX;
  }

  keepAxisInSight() {
    const drop = Math.max(0, -this.plot.getBoundingClientRect().top);
    one(".axis").style.setProperty("--drop", drop + "px");
  }

  /** Only the marks in the window are made, since a deep zoom would need thousands. */
  drawAxis() {
    const { axis: kind } = this.gantt.dataset;
    const [begin, span] = [Number(this.gantt.dataset.begin), Number(this.gantt.dataset.span)];
    const perPixel = span / this.plot.offsetWidth;
    const room = kind === "number" ? 45 + 8 * String(Math.round(begin + span)).length : 80;
    const [step, origin] = roundStep(room * perPixel, kind !== "number");
    const first = Math.ceil((begin + this.from * span - origin) / step);
    const marks = [];
    for (let count = 0; count <= (this.view.clientWidth * perPixel) / step; count++) {
      const time = origin + (first + count) * step;
      const mark = document.createElement("div");
      mark.style.left = (100 * (time - begin)) / span + "%";
      mark.appendChild(document.createElement("span")).append(markLabel(time, step, kind, !count));
      marks.push(mark);
    }
    one(".axis").replaceChildren(...marks);
    // A label that would run into the next, or off the plan's end, keeps only its line.
    const right = this.plot.offsetWidth;
    const crowded = marks.filter((mark, place) => {
      const before = marks[place - 1];
      if (before && before.offsetLeft + before.offsetWidth > mark.offsetLeft) return true;
      return mark.offsetLeft + mark.offsetWidth > right;
    });
    for (const mark of crowded) mark.textContent = "";
  }
}

/** A name without what a keyboard does not tell apart: case, width, kinds of space, and joiners. */
function asTyped(name) {
  return name.normalize("NFKC").replace(/\p{Cf}/gu, "").replace(/\s+/g, " ").trim().toLowerCase();
}

/** Picks jobs out of the chart, and shows one job's way across the machines. */
class Follower {
  constructor(gantt, zoom) {
    Object.assign(this, { gantt, zoom, search: one("#search"), panel: one("#followed") });
    this.jobs = all("#jobs tbody tr");
    this.names = this.jobs.map(row => row.cells[0].textContent);
    this.plainNames = this.names.map(asTyped);
    this.advice = one("#hint").textContent;
    for (const name of this.names) one("#names").append(new Option(name));
    this.search.oninput = () => this.find(false);
    // Not `onkeydown`, whose handler swallows the key if it returns false.
    this.search.addEventListener("keydown", event => event.key === "Enter" && this.find(true));
    one("#unfollow").onclick = () => this.clear();
    one("#zoom-job").onclick = () => zoom.show(...this.extent);
    addEventListener("keydown", event => event.key === "Escape" && this.clear());
    document.addEventListener("click", event => this.click(event.target));
    document.body.classList.add("follows");
  }

  click(target) {
    const inChart = target.closest(".plot");
    const job = target.closest("[data-job]")?.dataset.job;
    if (inChart && this.zoom.dragged > 4) return;
    if (job === undefined) return inChart && this.clear();
    if (!inChart && String(getSelection())) return;
    this.search.value = this.names[job];
    this.follow(Number(job), !inChart);
    if (!inChart) one("#chart").scrollIntoView();
  }

  find(takeFirst) {
    const typed = this.search.value;
    const wanted = asTyped(typed);
    if (!wanted) return this.clear(typed);
    const jobs = [...this.names.keys()].filter(job => this.plainNames[job].includes(wanted));
    const exact = jobs.find(job => this.names[job] === typed)
      ?? jobs.find(job => this.plainNames[job] === wanted);
    const job = exact ?? (takeFirst || jobs.length === 1 ? jobs[0] : undefined);
    if (job !== undefined) return this.follow(job, true);
    this.pick(jobs);
    one("#hint").textContent = jobs.length
      ? `${jobs.length} jobs match. Enter follows the first.`
      : "No job has that in its name.";
  }

  clear(typed = "") {
    this.search.value = typed;
    this.pick([]);
    this.gantt.classList.remove("picking");
  }

  pick(jobs) {
    const wanted = new Set(jobs.map(String));
    for (const bar of all(".bar")) bar.classList.toggle("picked", wanted.has(bar.dataset.job));
    this.gantt.classList.add("picking");
    one(".route")?.remove();
    one("#hint").textContent = this.advice;
    this.panel.hidden = true;
  }

  follow(job, bringIntoView) {
    this.pick([job]);
    const lanes = all(".lane");
    const bars = all(".bar.picked").map(bar => {
      const [left, width] = [bar.style.left, bar.style.width].map(parseFloat);
      const lane = bar.parentNode;
      const middle = lane.offsetTop + lane.offsetHeight / 2;
      const details = bar.title || bar.dataset.details;
      return { left, right: left + width, middle, machine: lanes.indexOf(lane), details };
    });
    bars.sort((first, second) => first.left - second.left || first.right - second.right);
    const due = this.jobs[job].dataset.due;
    this.drawRoute(bars, due);
    this.describe(job, bars);
    const edges = [...bars.flatMap(bar => [bar.left, bar.right]), ...(due ? [parseFloat(due)] : [])];
    this.extent = bars.length ? [Math.min(...edges) / 100, Math.max(...edges) / 100] : [0, 1];
    if (bringIntoView) this.zoom.set(this.zoom.factor, this.extent[0], 0.1);
  }

  drawRoute(bars, due) {
    const route = document.createElementNS("http://www.w3.org/2000/svg", "svg");
    const line = (x1, y1, x2, y2) => {
      const made = route.appendChild(document.createElementNS(route.namespaceURI, "line"));
      for (const [name, value] of Object.entries({ x1, y1, x2, y2 })) made.setAttribute(name, value);
      return made;
    };
    bars.slice(1).forEach((bar, before) => {
      line(bars[before].right + "%", bars[before].middle, bar.left + "%", bar.middle);
    });
    if (due) line(due, 0, due, "100%").classList.add("due");
    route.classList.add("route");
    this.zoom.plot.append(route);
  }

  describe(job, bars) {
    const facts = [...cellsByTitle(this.jobs[job])].slice(1).filter(fact => fact[1]);
    const due = this.jobs[job].dataset.due ? "due (dashed line)" : "due";
    const worded = ([title, text]) => `${title === "Due" ? due : title.toLowerCase()} ${text}`;
    one("b", this.panel).textContent = this.names[job];
    one("span", this.panel).textContent = facts.map(worded).join(" · ");
    const lists = all("article");
    const rowsLeft = lists.map(list => all(`tr[data-job="${job}"]`, list));
    // An operation that pauses has several bars, which all say the same.
    const operations = new Map(bars.map(bar => [bar.details, bar.machine]));
    const steps = [...operations.values()].map(machine =>
      cellsByTitle(rowsLeft[machine].shift()).set("Machine", one("h3", lists[machine]).textContent));
    const titles = ["Step", "Machine", "Start", "End", "Takes"].filter(title => steps[0]?.has(title));
    const table = document.createElement("table");
    const head = table.insertRow();
    for (const title of titles) head.appendChild(document.createElement("th")).append(title);
    for (const step of steps) {
      const row = table.insertRow();
      for (const title of titles) row.insertCell().append(step.get(title));
    }
    one(".table", this.panel).replaceChildren(table);
    this.panel.hidden = false;
  }
}

function cellsByTitle(row) {
  const titles = all("th", row.closest("table"));
  return new Map([...row.cells].map((cell, at) => [titles[at].textContent, cell.textContent]));
}

/** Shows a bar's title at once, where the browser would wait. */
function showTip(event) {
  const [box, tip] = [event.target, one("#tip")];
  if (box.matches(".lane [title]")) {
    box.dataset.details = box.title;
    box.removeAttribute("title");
  }
  tip.hidden = !box.dataset.details || event.type === "pointerleave";
  tip.textContent = box.dataset.details || "";
  tip.style.left = Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 24)) + "px";
  tip.style.top = Math.min(event.clientY + 16, innerHeight - tip.offsetHeight - 4) + "px";
}

function printList(list) {
  document.body.classList.add("one-list");
  list.classList.add("printed");
  const restore = () => {
    document.body.classList.remove("one-list");
    list.classList.remove("printed");
  };
  addEventListener("afterprint", restore, { once: true });
  print();
}

document.documentElement.classList.add("scripted");
for (const button of all(".print")) button.onclick = () => printList(button.closest("article"));
for (const gantt of all(".gantt")) {
  new Follower(gantt, new Zoom(gantt));
  one(".plot").onpointermove = one(".plot").onpointerleave = showTip;
  const onlyLate = one("#only-late");
  onlyLate.hidden = !one(".bar.late");
  onlyLate.onclick = () => onlyLate.setAttribute("aria-pressed", gantt.classList.toggle("only-late"));
}
