// Starts the editor. The modules that are imported for their effect attach their own listeners.

import "./cell-history.js";
import "./clipboard.js";
import "./completion.js";
import "./keys.js";
import "./marks.js";
import "./mouse.js";
import "./notices.js";
import "./picker.js";
import "./presence.js";
import "./replacing.js";
import "./row-panel.js";
import "./suggestions.js";
import "./tools.js";

import { followAddress } from "./anchors.js";
import { startChecklist } from "./checklist.js";
import { fitColumns } from "./column-widths.js";
import { startComments } from "./comments.js";
import { setText } from "./dom.js";
import { replay, startSaving } from "./edits.js";
import { focusField } from "./fields.js";
import { startLive } from "./live.js";
import { loadResults } from "./risks.js";
import { on, phone, setup } from "./setup.js";
import { body, drawTable } from "./table.js";
import { bindTexts } from "./texts.js";
import { children, merge, tree } from "./tree.js";
import { commit, hasUnsentText, isBehind } from "./typing.js";
import { startView } from "./view.js";

merge(setup.state);
replay();
bindTexts();
startView();
drawTable();
fitColumns();
if (setup.state.is_partly_rated) loadResults();
startSaving({ commit, isTyping: hasUnsentText, isBehind });
if (!children(tree.root, "part").length && !phone.matches) focusField(body.querySelector(".field"));
startChecklist();
startComments();
followAddress();
startLive();

document.getElementById("status").addEventListener("click", () => focusField(document.querySelector('[aria-invalid="true"]')));

const isMine = (ids) => ids.includes(document.activeElement.closest("td")?.cell.line.row.cause?.id);

// A screen reader hears the RPN that a sighted user sees appear.
on("results", (ids) => {
  if (!isMine(ids)) return;
  const { rpn, band } = ids.map((id) => tree.nodes.get(id)?.results).findLast((one) => one?.rpn) ?? {};
  setText(document.getElementById("announcer"), rpn ? `RPN ${rpn}, ${tree.scales.bands[band].name}` : "");
});
