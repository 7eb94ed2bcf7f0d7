// Numbers the lines of the editor's text, marks those with a fault, and jumps to them.
const area = () => document.querySelector('textarea#content');

function number() {
  const gutter = document.getElementById('lines');
  const faults = new Map([...document.querySelectorAll('#problems [data-line]')].map((link) => [Number(link.dataset.line), link.parentElement.textContent.trim()]));
  const lines = document.createDocumentFragment();
  area().value.split('\n').forEach((text, index) => {
    const line = lines.appendChild(document.createElement('div'));
    line.textContent = index + 1;
    if (faults.has(index + 1)) Object.assign(line, {className: 'fault', title: faults.get(index + 1)});
  });
  gutter.replaceChildren(lines);
  gutter.scrollTop = area().scrollTop;
}

function reveal(line) {
  const lineHeight = parseFloat(getComputedStyle(area()).lineHeight);
  area().scrollTop = (line - 4) * lineHeight;
}

function jump(link) {
  const line = Number(link.dataset.line);
  const lines = area().value.split('\n');
  const start = lines.slice(0, line - 1).reduce((length, text) => length + text.length + 1, 0);
  area().focus();
  area().setSelectionRange(start + Number(link.dataset.column) - 1, start + (lines[line - 1] ?? '').length);
  reveal(line);
}

document.addEventListener('click', (event) => {
  if (event.target.dataset?.line && area()) {
    event.preventDefault();
    jump(event.target);
  }
});

export function decorateEditor() {
  if (!area()) return;
  area().oninput = number;
  area().onscroll = () => { document.getElementById('lines').scrollTop = area().scrollTop; };
  const first = document.querySelector('#problems [data-line]');
  if (first) reveal(Number(first.dataset.line));
  number();
}
