// The editor of `verify serve`. Only cards from the server are inserted as HTML; all other text is set as text.
"use strict";
const $ = (id) => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const text = $("text"), client = crypto.randomUUID();
const SIGNS = { proved: "✓", refuted: "✗", unknown: "?", error: "!", shown: "=" };
let request, timer, fileName = "sheet.opt";

function element(tag, content, properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: content }, properties);
}

const caretLine = () => text.value.slice(0, text.selectionStart).split("\n").length;
const cardAt = (line) => $("results").querySelector(`[data-line="${line}"]`);

function markLine({ line, verdict, column }) {
  const row = $("lines").children[line - 1];
  if (!row) return;
  row.className = verdict;
  row.dataset.verdict = `${SIGNS[verdict]} ${verdict}`;
  if (column) {
    const typed = [...row.textContent];
    row.replaceChildren(typed.slice(0, column - 1).join(""), element("mark", typed[column - 1] ?? " "), typed.slice(column).join(""));
  }
}

function showCard(message) {
  const holder = document.createElement("template");
  holder.innerHTML = message.html;
  cardAt(message.line)?.remove();
  const next = [...$("results").children].find((card) => Number(card.dataset.line) > message.line);
  $("results").insertBefore(holder.content.firstElementChild, next ?? null);
  markLine(message);
  if (message.line === caretLine()) followCaret();
}

function followCaret() {
  $("results").querySelector(".current")?.classList.remove("current");
  cardAt(caretLine())?.classList.add("current");
  cardAt(caretLine())?.scrollIntoView({ block: "nearest" });
}

async function check() {
  const { signal } = (request = new AbortController());
  $("status").textContent = "checking…";
  try {
    const body = JSON.stringify({ text: text.value, line: caretLine(), client });
    const response = await fetch("check", { method: "POST", headers: { "Content-Type": "application/json" }, body, signal });
    if (!response.ok) return void ($("status").textContent = await response.text());
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let rest = "", chunk; !(chunk = await reader.read()).done; ) {
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop();
      for (const message of lines.filter(Boolean).map((line) => JSON.parse(line))) {
        if (message.html) showCard(message);
        else {
          $("status").textContent = message.summary;
          for (const card of $("results").querySelectorAll(".stale")) card.remove();
        }
      }
    }
  } catch {
    if (!signal.aborted) $("status").textContent = "The server does not answer. Is `verify serve` still running?";
  }
}

function edited(delay) {
  request?.abort();
  clearTimeout(timer);
  const rows = document.createDocumentFragment();
  for (const line of text.value.split("\n")) rows.append(element("div", line));
  $("lines").replaceChildren(rows);
  for (const card of $("results").children) card.classList.add("stale");
  try { localStorage.setItem("sheet", text.value); } catch { /* too long to keep; Save still works */ }
  timer = setTimeout(check, delay);
}

// execCommand keeps the browser's undo history, which setting the value would clear.
function insert(words, from, to) {
  text.focus();
  text.setSelectionRange(from, to);
  if (!document.execCommand("insertText", false, words)) text.setRangeText(words, from, to, "end");
  $("words").hidden = true;
  edited(0);
}

function append(statement) {
  $("theorems").close();
  insert((/(^|\n)$/.test(text.value) ? "" : "\n") + statement, text.value.length, text.value.length);
}

function offerWords() {
  const end = text.selectionStart, stem = /[A-Za-z_]{3,}$/.exec(text.value.slice(Math.max(0, end - 40), end))?.[0];
  const fitting = stem ? data.words.filter(([word]) => word.startsWith(stem) && word !== stem).slice(0, 6) : [];
  $("words").replaceChildren(...fitting.map(([word, doc], place) => {
    const button = element("button", `${word} `, { role: "option", onclick: () => insert(word, end - stem.length, end) });
    button.append(element("span", (place ? "" : "(Tab) ") + doc, { className: "aside" }));
    return button;
  }));
  $("words").hidden = !fitting.length;
}

// A given takes the sheet's object of the same name, or else the last one that is written like its kind.
function ownObject(theorem, name) {
  const defined = (pattern) => [...text.value.matchAll(pattern)].map((match) => match[1]);
  const all = defined(/^(?:problem +)?(\w+) *(?:\(.*?\) *=|=|:)/gm);
  const kind = new RegExp(`\\b${name}\\b(?:, *\\w+)* in (\\w+)`).exec(theorem.source)?.[1] ?? "";
  const pattern = /functions|polynomials|sequences/.test(kind) ? /^(\w+)\(.*?\) *=/gm
    : /programs|problems/.test(kind) ? /^problem +(\w+)/gm : /matrices/.test(kind) ? /^(\w+) *= *\[\[/gm : null;
  return all.includes(name) || !pattern ? name : defined(pattern).pop() ?? name;
}

function listTheorems() {
  const folded = (words) => words.toLowerCase().normalize("NFKD").replace(/\p{M}/gu, "");
  const wanted = folded($("search").value).split(/\s+/);
  const found = data.theorems.filter((t) => wanted.every((w) => folded(`${t.name} ${t.title} ${t.about} ${t.subject}`).includes(w)));
  $("found").replaceChildren(...found.map((t) => {
    const entry = element("details", "", { open: found.length <= 3 });
    const apply = () => append(`apply ${t.name} with ${t.given.map((g) => `${g} = ${ownObject(t, g)}`).join(", ")}`);
    entry.append(
      element("summary", `${t.title} (${t.name})`), element("pre", t.source),
      element("button", "Apply to my example", { onclick: apply }),
      ...t.hypotheses.map((h) => element("button", `Drop “${h}”`, { onclick: () => append(`claim ${t.name} holds without ${h}`) })),
    );
    return entry;
  }));
  if (!found.length) $("found").append(element("p", "No theorem holds all of these words."));
}

function decoded(bytes) {
  const wide = { 255: "utf-16le", 254: "utf-16be" }[bytes[0]];
  try { return new TextDecoder(wide ?? "utf-8", { fatal: true }).decode(bytes); } catch { return new TextDecoder("windows-1252").decode(bytes); }
}

text.oninput = () => { edited(250); offerWords(); };
text.onclick = text.onkeyup = followCaret;
text.onkeydown = (event) => {
  if (event.key === "Escape") $("words").hidden = true;
  if (event.key === "Tab" && !$("words").hidden) { event.preventDefault(); $("words").firstChild.click(); }
};
$("results").onclick = ({ target }) => {
  if (!target.matches(".line")) return;
  const place = text.value.split("\n").slice(0, Number(target.closest("section").dataset.line)).join("\n").length;
  text.focus();
  text.setSelectionRange(place, place);
};
for (const name of Object.keys(data.examples)) $("examples").append(element("option", name));
$("examples").onchange = ({ target }) => {
  if (target.value) insert(data.examples[target.value], 0, text.value.length);
  target.value = "";
};
$("browse").onclick = () => { listTheorems(); $("theorems").showModal(); };
$("close").onclick = () => $("theorems").close();
$("search").oninput = listTheorems;
$("search").form.onsubmit = (event) => event.preventDefault();
$("open").onclick = () => $("file").click();
$("file").onchange = async ({ target }) => {
  fileName = target.files[0].name;
  insert(decoded(new Uint8Array(await target.files[0].arrayBuffer())).replace(/\r\n?/g, "\n"), 0, text.value.length);
  target.value = "";
};
$("save").onclick = () => element("a", "", { href: URL.createObjectURL(new Blob([text.value])), download: fileName }).click();
text.value = localStorage.getItem("sheet") ?? data.examples.homework ?? "";
edited(0);
