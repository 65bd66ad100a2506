// Ticks all rows at once, and says when the list is out of date.

const all = document.querySelector('[data-all]');
if (all) {
  const boxes = [...all.form.querySelectorAll('[name=ids]')];
  all.hidden = false;
  all.form.addEventListener('change', ({ target }) => {
    if (target === all) for (const box of boxes) box.checked = all.checked;
    all.checked = boxes.every((box) => box.checked);
    all.indeterminate = !all.checked && boxes.some((box) => box.checked);
  });
}

const status = document.querySelector('[data-notifications]');

function listen(wait) {
  const url = new URL(status.dataset.notifications, location.href);
  const socket = new WebSocket(url.href.replace(/^http/, 'ws'));
  const notice = status.firstElementChild;
  socket.onopen = () => {
    status.dataset.state = 'open';
    wait = 1000;
  };
  socket.onmessage = () => {
    notice.hidden = false;
    socket.close();
  };
  socket.onclose = () => {
    status.dataset.state = 'closed';
    if (notice.hidden) setTimeout(() => listen(Math.min(wait * 2, 60_000)), wait);
  };
}

if (status) listen(1000);
