// Every page works without this. It keeps a page up to date, and sends its forms without leaving it.
import {decorateEditor} from './editor.js';
import {keepLive} from './parts.js';

const login = document.getElementById('token-login');
const token = new URLSearchParams(location.hash.slice(1)).get('token');
if (login && token) {
  // A fragment reaches no server's log. It should not stay in the history either.
  history.replaceState(null, '', location.pathname + location.search);
  login.elements.token.value = token;
  // Someone else's link must not swap a visitor's login unasked.
  if (!document.getElementById('visitor')) login.requestSubmit();
}

if (document.querySelector('[data-part]')) keepLive(decorateEditor);
