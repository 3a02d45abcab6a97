// Finds cities by name, and shows one.

document.documentElement.classList.add("scripted");
const byId = (id) => document.getElementById(id);
// The largest first.
const cities = JSON.parse(byId("city-data")?.textContent ?? "[]");
const MATCHES_SHOWN = 8;
// Letters that Unicode does not split into a plain letter and an accent.
const PLAIN_LETTERS = { ł: "l", đ: "d", ð: "d", ø: "o", ı: "i", ß: "ss", æ: "ae", œ: "oe" };

function folded(text) {
  const bare = text.normalize("NFKD").toLowerCase().replace(/[\p{M}'’‘`ʻ]/gu, "");
  return bare.replace(/[^a-z]/g, (letter) => PLAIN_LETTERS[letter] ?? letter).replace(/[^\p{L}\p{N}]+/gu, " ").trim();
}

// An id or a country code comes first, then whole names, names that start so, and names that hold all the words.
function find(query) {
  const wanted = folded(query);
  const words = wanted.split(" ");
  const ranks = [[], [], [], []];
  for (const city of cities) {
    city.key ??= folded(`${city.title} ${city.link?.match_name ?? ""}`) + " ";
    const tests = [
      city.id === query.trim() || city.title.endsWith(`, ${query.trim()}`),
      city.key.startsWith(wanted + " "),
      city.key.startsWith(wanted),
      words.every((word) => city.key.includes(word)),
    ];
    ranks[tests.indexOf(true)]?.push(city);
  }
  return ranks.flat();
}

function tableOf(headers, rows) {
  const line = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const body = element("tbody", {}, ...rows.map((cells) => line("td", cells)));
  const table = element("table", {}, element("thead", {}, line("th", headers)), body);
  return element("div", { class: "table scroll", tabindex: 0 }, table);
}

function numbersOf(city) {
  const whole = (people) => people.toLocaleString("en");
  const between = (low, high) => `${whole(low)} to ${whole(high)}`;
  const records = city.records.map(([year, people, concept]) => [year, whole(people), conceptOf(concept).name]);
  const forecast = city.forecast.map(([year, median, lo80, hi80, lo95, hi95]) =>
    [year, whole(median), between(lo80, hi80), between(lo95, hi95)]);
  const folds = [
    ["Records", ["Year", "People", "Statistical concept"], records],
    ["Forecast", ["Year", "Central", "80% interval", "95% interval"], forecast],
  ];
  return folds
    .filter(([, , rows]) => rows.length)
    .map(([title, headers, rows]) => element("details", {}, element("summary", {}, title), tableOf(headers, rows)));
}

function factsOf({ facts, link }) {
  const lines = [...facts];
  if (link) {
    const score = link.score === null ? "" : `, score ${link.score.toFixed(2)}`;
    lines.push(["Link", `${link.match_name || "None"} (${link.status}${score})`], ["Evidence", link.reason]);
  }
  const given = lines.filter(([, value]) => value);
  return element("dl", {}, ...given.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]));
}

function showCity(city) {
  const profile = element("div", { class: "profile" }, factsOf(city));
  byId("city").replaceChildren(element("h3", {}, city.title), profile, ...numbersOf(city));
  if (city.records.length || city.forecast.length) {
    const chart = element("div", {});
    profile.prepend(chart);
    chart.append(fanChart(city, Math.max(chart.clientWidth, 280)), fanLegend(city));
  }
  for (const button of byId("matches").children) button.setAttribute("aria-pressed", button.city === city);
  document.dispatchEvent(new CustomEvent("cityshown", { detail: city }));
}

function search() {
  const query = byId("query").value;
  const found = find(query);
  const buttons = found.slice(0, MATCHES_SHOWN).map((city) =>
    Object.assign(element("button", { type: "button" }, city.title), { city, onclick: () => showCity(city) }));
  byId("matches").replaceChildren(...buttons);
  const counted = `${found.length.toLocaleString("en")} ${found.length === 1 ? "city" : "cities"}`;
  const shown = found.length > MATCHES_SHOWN ? `; here are the first ${MATCHES_SHOWN}` : "";
  byId("found").textContent = found.length ? `${counted}${shown}.` : "No city matches.";
  // Before anything is typed, a city with a forecast shows best what the search offers.
  if (found.length) showCity((!query && found.find((city) => city.forecast.length)) || found[0]);
  else byId("city").replaceChildren();
}

if (cities.length) {
  byId("query").addEventListener("input", search);
  addEventListener("DOMContentLoaded", search);
}

// Paper cannot be unfolded.
addEventListener("beforeprint", () => {
  const closed = [...document.querySelectorAll("details:not([open])")];
  for (const fold of closed) fold.open = true;
  addEventListener("afterprint", () => closed.forEach((fold) => (fold.open = false)), { once: true });
});
