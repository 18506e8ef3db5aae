// Keeps the technician's pages and answers on the phone, and says what has been sent. The pages work without it.
(() => {
  const RETRY_MS = 15000;
  const MAX_PIXELS = 2000;
  const WAITING = {
    connection: "There is no connection. It is kept on this phone, and goes when this page has one.",
    server: "The server did not take it. It is kept on this phone, and will be tried again.",
    "sign-in": "You have been signed out. It is kept on this phone, and goes once you sign in.",
  };
  const root = document.getElementById("my-day");
  const form = document.getElementById("report");
  const arrival = document.getElementById("arrival");
  const here = location.pathname;
  const receipts = new Map();
  let isLeaving = false;
  let choosing = Promise.resolve();

  try {
    localStorage.setItem("sluice-outbox", "");
  } catch {
    return; // With nowhere to keep anything, the forms are posted in the ordinary way.
  }
  const outbox = new Outbox(root.dataset.user, showOutbox);

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  const button = (label, onclick) => element("button", { type: "button", className: "button", onclick }, label);
  const controls = () => [...form.elements].filter((each) => each.name && !["hidden", "file"].includes(each.type));
  const isTicked = (control) => ["radio", "checkbox"].includes(control.type);

  // The form

  function keep(source, state, more = []) {
    const fields = [...new FormData(source)].filter(([name]) => !["csrfmiddlewaretoken", "files"].includes(name));
    outbox.put({
      url: source.getAttribute("action"),
      kind: source.id,
      title: source.dataset.title,
      fields: [...fields, ...more],
      words: source === form ? inWords() : [],
      changed: Date.now(),
      state,
    });
  }

  function inWords() {
    const answered = controls().filter((each) => (isTicked(each) ? each.checked : each.value) && !each.closest("[hidden]"));
    return answered.map((each) => {
      const label = each.labels[0].textContent.replace("(optional)", "").trim();
      return isTicked(each) ? label : `${label}: ${each.selectedOptions?.[0].text ?? each.value}`;
    });
  }

  function restore(entry) {
    const values = new Map(entry.fields);
    for (const control of controls()) {
      if (isTicked(control)) control.checked = values.get(control.name) === control.value;
      else if (values.has(control.name)) control.value = values.get(control.name);
    }
  }

  function showQuestions() {
    const answer = (control) => (control?.type === "checkbox" ? (control.checked ? "yes" : "no") : control?.value ?? "");
    for (const part of form.querySelectorAll("[data-only-if]")) {
      const conditions = Object.entries(JSON.parse(part.dataset.onlyIf));
      part.hidden = !conditions.every(([name, values]) => values.includes(answer(form.elements[name])));
    }
  }

  function showProblems(problems) {
    form.querySelectorAll(".error").forEach((error) => error.remove());
    form.querySelectorAll(".field-error").forEach((field) => field.classList.remove("field-error"));
    for (const { field, message } of problems) {
      const box = form.querySelector(`[name="${field}"]`)?.closest(".field");
      box?.classList.add("field-error");
      box?.querySelector("legend, label").after(element("p", { className: "error" }, message));
      box?.closest("details")?.setAttribute("open", "");
    }
  }

  // Photographs

  // A camera's own file is many times larger than the desk needs, and than a weak signal will carry.
  async function shrunk(file) {
    const image = await createImageBitmap(file).catch(() => null);
    const scale = image ? MAX_PIXELS / Math.max(image.width, image.height) : 1;
    const blob = scale < 1 && (await new Promise((done) => drawn(image, scale).toBlob(done, "image/jpeg", 0.85)));
    if (blob) return new File([blob], `${file.name.replace(/\.\w+$/, "")}.jpg`, { type: blob.type });
    return new File([await file.arrayBuffer()], file.name, { type: file.type });
  }

  function drawn(image, scale) {
    const canvas = element("canvas", { width: Math.ceil(image.width * scale), height: Math.ceil(image.height * scale) });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    return canvas;
  }

  function changePhotographs(change) {
    choosing = choosing.then(async () => {
      await outbox.keepPhotographs(here, await change(await outbox.photographs(here)));
      keep(form, "draft");
      await showPhotographs();
    }).catch(() => showProblems([{ field: "files", message: "That photograph could not be read. Choose it again." }]));
  }

  async function showPhotographs() {
    const caption = outbox.unstored.has(here) ? "Not sent, and lost if you leave this page" : "Not sent";
    const items = (await outbox.photographs(here)).map(async (file, place) => {
      const image = await createImageBitmap(file).catch(() => null);
      const remove = button("Remove", () => {
        document.getElementById("chosen").replaceChildren();
        changePhotographs((files) => files.filter((_, each) => each !== place));
      });
      remove.ariaLabel = `Remove ${file.name}`;
      const picture = image ? drawn(image, 320 / image.width) : file.name;
      return element("li", {}, picture, element("span", { className: "sub" }, caption), remove);
    });
    document.getElementById("chosen").replaceChildren(...(await Promise.all(items)));
  }

  // What has and has not been sent

  function notice(entry, withChoices) {
    if (entry.state === "sent") {
      const tone = entry.receipt.is_late ? "warning" : "success";
      return element("p", { className: `notice notice-${tone}` }, entry.receipt.message);
    }
    if (outbox.sending === entry.url) return element("p", { className: "notice" }, `${entry.title} is being sent…`);
    const problems = (entry.problems ?? []).map(({ label, message }) => (label ? `${label.replace(/\?$/, "")}: ${message}` : message));
    const why = {
      draft: "It is kept on this phone until you send it.",
      waiting: WAITING[outbox.obstacle] ?? WAITING.connection,
      refused: problems.join(" "),
    }[entry.state];
    const box = element("div", { className: `notice notice-${entry.state === "refused" ? "error" : "warning"}` });
    box.append(element("p", {}, element("strong", {}, `${entry.title} has not been sent.`), ` ${why}`));
    if (entry.state === "waiting" && outbox.obstacle === "sign-in") {
      box.append(element("a", { className: "button", href: `${root.dataset.signIn}?next=${root.dataset.home}` }, "Sign in"));
    }
    if (withChoices && entry.state !== "waiting") box.append(...choices(entry));
    return box;
  }

  // The visit may have been closed or given away, and then this is the only place left to see and send its draft.
  function choices(entry) {
    const words = element("p", { className: "prose" }, entry.words.join("\n"));
    const send = () => (outbox.put({ ...entry, state: "waiting", changed: Date.now() }), outbox.flush());
    const discard = async () => {
      if (!confirm(`${entry.title} will be lost. Discard it?`)) return;
      outbox.forget(entry.url);
      await outbox.keepPhotographs(entry.url, []);
      showOutbox();
    };
    const open = element("a", { className: "button", href: entry.url }, "Open");
    const report = [element("details", {}, element("summary", {}, "What you entered"), words), open];
    return [...(entry.kind === "report" ? report : []), button("Send", send), button("Discard", discard)];
  }

  // Drawing the same again would have a screen reader say it at every keystroke.
  function show(place, notices) {
    const words = notices.map((each) => each.textContent).join("");
    if (place.textContent !== words) place.replaceChildren(...notices);
  }

  function showOutbox() {
    if (isLeaving) return;
    for (const entry of outbox.all().filter((each) => each.state === "sent")) {
      const isNews = entry.kind === "report" && !entry.isShown && (!form || entry.url === here);
      if (isNews && navigator.onLine) {
        isLeaving = true;
        outbox.put({ ...entry, isShown: true });
        return location.assign(root.dataset.home);
      }
      receipts.set(entry.url, entry);
      outbox.forget(entry.url);
    }
    const entries = [...receipts.values(), ...outbox.all()];
    const own = form && outbox.get(here);
    const arrived = arrival && entries.find((each) => each.url === arrival.getAttribute("action") && each.state !== "refused");
    if (arrived) show(arrival, [notice(arrived)]);
    const others = entries.filter((each) => each !== arrived && !(own && each.url === here));
    show(document.getElementById("outbox"), others.map((each) => notice(each, true)));
    if (!form) return;
    show(document.getElementById("report-state"), own ? [notice(own)] : []);
    if (own && own.state !== "draft") showProblems(own.problems ?? []);
  }

  // Copies of the pages, for worker.js to show when there is no connection

  async function forgetPages(except) {
    const names = (await window.caches?.keys()) ?? [];
    await Promise.all(names.filter((name) => name.startsWith("sluice-day:") && name !== except).map((name) => caches.delete(name)));
  }

  async function keepPages() {
    const name = `sluice-day:${root.dataset.user}:${root.dataset.today}`;
    const parts = document.querySelectorAll("link[href], script[src], .brand img, a[data-keep]");
    const addresses = new Set([location.href, root.dataset.home, ...[...parts].map((each) => each.href || each.src)]);
    const cache = await window.caches?.open(name);
    for (const address of addresses) {
      const response = await fetch(address, { redirect: "manual" }).catch(() => null);
      const isCutOff = !response || response.status >= 500;
      document.getElementById("no-connection").hidden = !isCutOff;
      if (isCutOff || !cache || response.type === "opaqueredirect") return;
      await (response.ok ? cache.put(address, response) : cache.delete(address));
    }
    await forgetPages(name);
    await navigator.serviceWorker.register(root.dataset.worker);
    await navigator.serviceWorker.ready;
    root.classList.add("kept");
  }

  // Starting up

  function catchUp() {
    outbox.flush();
    keepPages().catch(() => {}); // A phone that keeps no copies still keeps the answers.
  }

  root.classList.add("scripted");
  if (form) {
    const draft = outbox.get(here);
    if (draft?.fields) restore(draft);
    showQuestions();
    showPhotographs();
    form.addEventListener("input", (event) => {
      if (event.target.type === "file") return;
      showQuestions();
      keep(form, "draft");
    });
    form.elements.files.addEventListener("change", ({ target }) => {
      const chosen = [...target.files];
      changePhotographs(async (files) => {
        for (const file of chosen) files.push(await shrunk(file));
        target.value = "";
        return files;
      });
    });
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      await choosing;
      keep(form, "waiting");
      await outbox.flush();
      form.querySelector(".field-error")?.scrollIntoView({ block: "center" });
    });
  }
  arrival?.addEventListener("submit", (event) => {
    event.preventDefault();
    keep(arrival, "waiting", [["arrived_at", new Date().toISOString()]]);
    outbox.flush();
  });
  document.querySelector(`form[action="${root.dataset.signOut}"]`).addEventListener("submit", async (event) => {
    event.preventDefault();
    await forgetPages().catch(() => {});
    event.target.submit();
  });
  addEventListener("online", catchUp);
  addEventListener("offline", () => (document.getElementById("no-connection").hidden = false));
  document.addEventListener("visibilitychange", () => outbox.flush());
  setInterval(() => outbox.flush(), RETRY_MS);
  showOutbox();
  catchUp();
})();
