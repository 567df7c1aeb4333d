"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const subjects = data.subjects ?? [];

// Strings become text nodes, so nothing from the capture is ever read as markup.
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

function button(className, onClick, ...children) {
  const node = element("button", className, ...children);
  node.addEventListener("click", onClick);
  return node;
}

function markCurrent(container, node) {
  container.querySelector("[aria-current]")?.removeAttribute("aria-current");
  node.setAttribute("aria-current", "true");
}

const frames = (list) => (list.length > 1 ? "frames " : "frame ") + list.join(" and ");
const labelled = (label, text) => element("p", "", element("b", "", label + " "), text);

function showSummary() {
  byId("headline").append(data.headline);
  byId("extent").append(data.extent);
  byId("warnings").append(...data.warnings.map((text) => element("p", "caution", text)));
  byId("counts").append(...(data.counts ?? []).map(([kind, tally]) => element("span", "", element("b", "", kind), " " + tally)));
  for (const failure of data.failures ?? []) {
    byId("failures").append(element("article", failure.routine ? "card caution" : "card rejected",
      element("h2", "", failure.title), element("p", "", failure.meaning), labelled("Check:", failure.check),
      ...failure.examples.map(exampleLine)));
  }
}

function exampleLine(example) {
  const subject = subjects.find((s) => s.number === example.subject);
  const place = example.who + ", " + frames(example.frames);
  const open = () => showLadder(subject, example.frames.at(-1))?.scrollIntoView({ block: "center" });
  return element("p", "", subject ? button("link", open, place) : place, example.findings.length ? ": " + example.findings.join(". ") : "");
}

function showSubjects() {
  for (const subject of subjects) {
    subject.procedures ??= [];
    subject.arrows ??= [];
    subject.button = button(subject.failed ? "rejected" : "accepted", () => showLadder(subject), subject.title,
      ...(subject.failed ? [element("small", "", " failed")] : []));
    subject.words = [subject.title, subject.also, ...subject.procedures.flatMap((p) => [p.title, p.result]),
      ...subject.arrows.flatMap((a) => [a.nas, a.ngap])].join(" ").toLowerCase();
    byId("subjects").append(subject.button);
  }
  byId("subjects").append(Object.assign(element("p", "faint", "Nothing matches."), { id: "none", hidden: true }));
}

function filter() {
  const words = byId("filter").value.toLowerCase().split(/\s+/);
  for (const subject of subjects) {
    subject.button.hidden = byId("failed").checked && !subject.failed || !words.every((word) => subject.words.includes(word));
  }
  const shown = subjects.filter((subject) => !subject.button.hidden);
  byId("none").hidden = shown.length > 0;
  if (shown.length > 0 && !shown.some((subject) => subject.button.hasAttribute("aria-current"))) {
    showLadder(shown[0]);
  }
}

function outcomeCard(procedure) {
  return element("div", "card outcome " + procedure.outcome,
    element("p", "", procedure.title + " ", element("b", "result", procedure.result)),
    ...procedure.findings.map((text) => element("p", "faint", text)));
}

// showLadder shows the fields of a frame too, by default of the first failure, and returns its rung.
function showLadder(subject, frame) {
  frame ??= subject.procedures.find((p) => p.outcome === "rejected")?.frames.at(-1);
  markCurrent(byId("subjects"), subject.button);
  const ladder = byId("ladder");
  ladder.replaceChildren(element("h2", "", subject.title), element("p", "faint", subject.also),
    element("div", "parties", element("small", "", "frame"), element("small", "", "UTC"),
      element("b", "", ...[subject.node ? "" : "UE", "gNB", "AMF"].map((name) => element("span", "", name)))));
  byId("fields").replaceChildren(element("p", "faint", "Click a message to see its fields."));
  let chosen;
  subject.arrows.forEach((arrow, i) => {
    const lastOfFrame = subject.arrows[i + 1]?.frame !== arrow.frame;
    const ended = lastOfFrame ? subject.procedures.filter((p) => p.frames.at(-1) === arrow.frame) : [];
    const classes = ["arrow", arrow.nas ? "" : "n2", arrow.downlink ? "downlink" : "", ended[0]?.outcome ?? ""];
    const rung = button("rung", () => showFields(arrow, rung), element("small", "", arrow.frame), element("small", "", arrow.time),
      element("span", "lanes", element("span", classes.join(" "), element("span", "", arrow.nas ?? arrow.ngap))));
    ladder.append(rung, ...ended.map(outcomeCard));
    if (arrow.frame === frame) {
      chosen = rung;
    }
  });
  if (subject.omitted > 0) {
    ladder.append(element("p", "caution", subject.omitted + " later messages are left out."));
  }
  chosen?.click();
  return chosen;
}

function showFields(arrow, rung) {
  markCurrent(byId("ladder"), rung);
  byId("fields").replaceChildren(element("h2", "", "Frame " + arrow.frame), ...arrow.layers.flatMap((layer) => [
    element("h3", "", layer.name),
    element("dl", "", ...layer.fields.flatMap(([name, value]) => [element("dt", "", name), element("dd", "", value)])),
  ]));
}

showSummary();
showSubjects();
byId("filter").addEventListener("input", filter);
byId("failed").addEventListener("change", filter);
filter();
