// Replaces each element marked data-part with what the server now renders for its id.
const main = document.querySelector('main');
const rendered = new Map();
let afterChange;
let busy = Promise.resolve();
let refreshOwed = false;
let movedOn = false;
let unsaved = false;

const partsOf = (root) => root.querySelectorAll('[data-part]');
const notice = (id, shown) => { document.getElementById(id).hidden = !shown; };
// A form's token is masked anew for each answer.
const signature = (part) => part.outerHTML.replaceAll(/name="_csrf" value="[^"]*"/g, '');
const isTypedIn = (part) => [...part.querySelectorAll('textarea, input:not([type=hidden])')].some((field) => field.value !== field.defaultValue);

/** The page that the server answers with, or null after saying why there is none. */
async function load(url, options) {
  try {
    const response = await fetch(url, options);
    const loggedOut = new URL(response.url).pathname.endsWith('/login');
    const usable = !loggedOut && (response.ok || response.status === 422);
    notice('logged-out', loggedOut);
    notice('offline', !usable && !loggedOut);
    return usable ? new DOMParser().parseFromString(await response.text(), 'text/html') : null;
  } catch {
    notice('offline', true);
    return null;
  }
}

function replace(part, next, keepOpen) {
  const focused = part.contains(document.activeElement) ? document.activeElement.id : '';
  const open = keepOpen ? [...part.querySelectorAll('details[open][id]')].map((details) => details.id) : [];
  const scrolled = [...part.querySelectorAll('textarea[id]')].map((area) => [area.id, area.scrollTop]);
  rendered.set(part.id, signature(next));
  if (part.getAttribute('role') === 'status') {
    // A screen reader announces only what changes inside an element that stays.
    part.replaceChildren(...next.childNodes);
  } else {
    part.replaceWith(next);
  }
  open.forEach((id) => document.getElementById(id)?.setAttribute('open', ''));
  scrolled.forEach(([id, top]) => document.getElementById(id)?.scrollTo(0, top));
  if (focused) document.getElementById(focused)?.focus({preventScroll: true});
}

/** With the form that was sent, its own part and the outcome are replaced whatever they hold. */
function show(page, sent) {
  // Nobody may approve a commit that came after the one which they have read.
  movedOn ||= page.querySelector('main').dataset.revision !== main.dataset.revision;
  for (const part of partsOf(main)) {
    const next = page.getElementById(part.id);
    const isOutcome = part.hasAttribute('data-outcome');
    if (!next || (isOutcome && !sent)) continue;
    if (part.contains(sent) || isOutcome) {
      replace(part, next, false);
    } else if (signature(next) !== rendered.get(part.id) && !isTypedIn(part)) {
      replace(part, next, true);
    }
  }
  notice('moved-on', movedOn);
  main.querySelector('h1').tabIndex = -1;
  if (movedOn) main.querySelectorAll('.actions button').forEach((button) => { button.disabled = true; });
  afterChange();
}

function refresh() {
  if (refreshOwed) return;
  refreshOwed = true;
  busy = busy.then(async () => {
    refreshOwed = false;
    const page = await load(location.href);
    if (page) show(page, null);
  });
}

async function send(form, fields, focused) {
  const post = () => load(form.getAttribute('action'), {method: 'POST', body: fields});
  let page = await post();
  if (!page && !document.getElementById('logged-out').hidden) {
    // After a login in another tab, only the form's token is out of date. It may be someone else's login.
    const again = await load(location.href);
    if (again?.getElementById('visitor')?.textContent === document.getElementById('visitor').textContent) {
      fields.set('_csrf', again.querySelector('[name=_csrf]').value);
      page = await post();
    } else if (again) {
      notice('logged-out', true);
    }
  }
  form.inert = false;
  if (!page) {
    document.getElementById('notices').scrollIntoView();
    return;
  }
  if (page.querySelector('[data-stored=true]')) unsaved = false;
  const part = form.closest('[data-part]')?.id;
  show(page, form);
  const outcome = [...main.querySelectorAll('[data-outcome]')].find((part) => part.textContent.trim());
  // What was pressed may be gone, and the keyboard should not have to start from the top.
  (outcome ?? document.getElementById(focused) ?? document.getElementById(part)?.querySelector('button:not([hidden]), summary') ?? main.querySelector('h1')).focus();
}

/** A hidden tab lets go of its connection, of which a browser has only six for a server. */
function follow(address) {
  let events;
  const adjust = () => {
    events?.close();
    if (document.hidden) return;
    events = new EventSource(address);
    events.onmessage = refresh;
    events.onerror = () => {
      refresh();
      // It tries again by itself only after a stream that was accepted.
      if (events.readyState === EventSource.CLOSED) setTimeout(adjust, 5000);
    };
  };
  document.addEventListener('visibilitychange', adjust);
  adjust();
}

export function keepLive(onChange) {
  afterChange = onChange;
  partsOf(main).forEach((part) => rendered.set(part.id, signature(part)));
  main.addEventListener('submit', (event) => {
    const form = event.target;
    if (!form.hasAttribute('data-in-place')) return;
    event.preventDefault();
    if (event.submitter?.dataset.ask && !confirm(event.submitter.dataset.ask)) return;
    const fields = new URLSearchParams(new FormData(form, event.submitter));
    const focused = document.activeElement.id;
    unsaved ||= /^(add|remove):/.test(fields.get('do'));
    // The answer takes the form's place, so what was typed meanwhile would be lost.
    form.inert = true;
    busy = busy.then(() => send(form, fields, focused));
  });
  main.addEventListener('input', (event) => {
    if (event.target.id === 'chosen') {
      event.target.form.requestSubmit(document.getElementById('choose'));
    } else if (event.target.closest('[data-guarded]')) {
      unsaved = true;
      main.querySelectorAll('[data-passing]').forEach((note) => note.remove());
    }
  });
  addEventListener('beforeunload', (event) => { if (unsaved) event.preventDefault(); });
  if (main.dataset.changes) follow(main.dataset.changes);
  afterChange();
}
