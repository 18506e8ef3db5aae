// What a technician has entered and the server has not yet taken. Answers are in localStorage, which is written at
// once, and photographs in IndexedDB. An entry's state is "draft", "waiting", "refused" or "sent".
class Outbox {
  static PATIENCE_MS = 180000;

  constructor(user, onChange) {
    this.prefix = `sluice-outbox:${user}:`;
    this.onChange = onChange;
    // Why the last attempt failed: "connection", "sign-in" or "server".
    this.obstacle = "";
    this.sending = null;
    // Photographs that the phone would not store. They last until the page is left.
    this.unstored = new Map();
  }

  get(url) {
    return JSON.parse(localStorage.getItem(this.prefix + url));
  }

  all() {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(this.prefix));
    return keys.map((key) => JSON.parse(localStorage.getItem(key))).sort((a, b) => a.changed - b.changed);
  }

  put(entry) {
    localStorage.setItem(this.prefix + entry.url, JSON.stringify(entry));
    this.onChange();
  }

  forget(url) {
    localStorage.removeItem(this.prefix + url);
  }

  async photographs(url) {
    const stored = () => this.store("readonly", (store) => store.get(this.prefix + url)).catch(() => []);
    return this.unstored.get(url) ?? (await stored()) ?? [];
  }

  async keepPhotographs(url, files) {
    const key = this.prefix + url;
    try {
      await this.store("readwrite", (store) => (files.length ? store.put(files, key) : store.delete(key)));
      this.unstored.delete(url);
    } catch {
      this.unstored.set(url, files);
    }
  }

  store(mode, act) {
    return new Promise((resolve, reject) => {
      const opening = indexedDB.open("sluice-outbox");
      opening.onupgradeneeded = () => opening.result.createObjectStore("photographs");
      opening.onerror = reject;
      opening.onsuccess = () => {
        const transaction = opening.result.transaction("photographs", mode);
        const request = act(transaction.objectStore("photographs"));
        transaction.oncomplete = () => resolve(request.result);
        transaction.onabort = reject;
        opening.result.close();
      };
    });
  }

  // Sends what is waiting, oldest first. The server takes a repeat as nothing new, so it is always safe to try again.
  async flush() {
    if (this.sending) return;
    const tried = new Set();
    const next = () => this.all().find((each) => each.state === "waiting" && !tried.has(each.url + each.changed));
    for (let entry = next(); entry; entry = next()) {
      tried.add(entry.url + entry.changed);
      this.sending = entry.url;
      this.onChange();
      this.obstacle = await this.send(entry).catch(() => "connection");
      this.sending = null;
      this.onChange();
    }
  }

  async send(entry) {
    const body = new FormData();
    const files = await this.photographs(entry.url);
    entry.fields.forEach(([name, value]) => body.append(name, value));
    files.forEach((file) => body.append("files", file));
    // Signing in again changes the token, so the one in the page may be stale.
    const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? "";
    const response = await fetch(entry.url, {
      method: "POST",
      body,
      headers: { Accept: "application/json", "X-CSRFToken": token },
      redirect: "manual",
      signal: AbortSignal.timeout?.(Outbox.PATIENCE_MS),
    });
    if (response.type === "opaqueredirect" || response.status === 403) return "sign-in";
    if (response.status >= 500 || response.status === 429) return "server";
    const answer = [200, 400].includes(response.status) ? await response.json() : null;
    if (this.get(entry.url)?.changed !== entry.changed) return ""; // It was edited on the way.
    if (response.ok) {
      await this.keepPhotographs(entry.url, []);
      this.put({ url: entry.url, changed: entry.changed, kind: entry.kind, state: "sent", receipt: answer });
    } else {
      const message = response.status === 413 ? "The photographs are too large. Remove some." : "Ring the desk with it.";
      this.put({ ...entry, state: "refused", problems: answer?.problems ?? [{ message }] });
    }
    return "";
  }
}
