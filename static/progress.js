// Drives a long job, one short step after another.

const bar = document.getElementById("progress");
const headers = { "X-CSRFToken": document.querySelector("[name=csrfmiddlewaretoken]").value };

async function step() {
  const answer = await fetch(bar.dataset.url, { method: "POST", headers })
    .then((response) => response.json())
    .catch(() => null);
  document.getElementById("stalled").hidden = Boolean(answer);
  if (!answer) return setTimeout(step, 3000);
  Object.assign(bar, { max: answer.total, value: answer.done });
  document.getElementById("count").textContent = `${answer.done}/${answer.total}`;
  const finished = document.getElementById("finished");
  if (answer.done < answer.total) step();
  else if (finished) finished.hidden = false;
  else location.replace(location.pathname);
}

if (bar) step();
