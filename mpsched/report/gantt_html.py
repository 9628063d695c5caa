"""One HTML page that needs nothing else: the summary, the chart and the course of the run."""

from __future__ import annotations

from html import escape

from ..timetable import Timetable
from .gantt_svg import svg_chart
from .history_svg import history_chart
from .labels import headline

STYLE = """
body { font: 15px Helvetica, Arial, sans-serif; color: #1c2430; background: #fff;
       max-width: 1200px; margin: 24px auto; padding: 0 16px }
h2 { font-size: 17px; margin: 24px 0 8px }
.summary { display: flex; flex-wrap: wrap; gap: 12px }
pre { background: #f3f5f8; margin: 0; padding: 12px 16px; border-radius: 6px; overflow-x: auto }
svg { width: 100%; height: auto }
.chosen { stroke: #1c2430; stroke-width: 2 }
#details { position: fixed; pointer-events: none; white-space: pre; font-size: 13px;
           background: #1c2430; color: #fff; padding: 6px 10px; border-radius: 4px }
"""

# Without scripts, the browser still shows each <title>, only after a pause.
SCRIPT = """
const details = document.getElementById("details");
for (const title of document.querySelectorAll("svg title")) {
  title.parentNode.dataset.details = title.textContent;
  title.remove();
}
function show(event) {
  const about = event.target.dataset || {};
  for (const bar of document.querySelectorAll(".chosen")) bar.classList.remove("chosen");
  for (const bar of document.querySelectorAll(`[data-job="${about.job}"]`))
    bar.classList.add("chosen");
  details.hidden = !about.details;
  details.textContent = about.details || "";
  const left = Math.min(event.clientX + 14, innerWidth - details.offsetWidth - 20);
  const top = Math.min(event.clientY + 14, innerHeight - details.offsetHeight - 4);
  details.style.left = left + "px";
  details.style.top = top + "px";
}
document.addEventListener("pointermove", show);
document.addEventListener("pointerdown", show);
"""


def html_page(timetable: Timetable) -> str:
    summary = "".join(f"<pre>{escape(part)}</pre>" for part in str(timetable.result).split("\n\n"))
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(headline(timetable))}</title>
<style>{STYLE}</style>
</head>
<body>
<h2>Summary</h2>
<div class="summary">{summary}</div>
<h2>Schedule</h2>
{svg_chart(timetable)}
<h2>Value and bound over time</h2>
{history_chart(timetable.result)}
<div id="details" hidden></div>
<script>{SCRIPT}</script>
</body>
</html>"""
