"""Show an explorer in whichever way its reader can use."""

from typing import TYPE_CHECKING

from IPython.display import display

from varsub_edu.explorers import store
from varsub_edu.explorers.explorer import Explorer
from varsub_edu.explorers.frames import page_html

if TYPE_CHECKING:
    from varsub_edu.explorers.widgets import LiveExplorer

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


class NotebookExplorer(Explorer):
    """An explorer that appears when it is the last line of a cell."""

    def _ipython_display_(self) -> "LiveExplorer | None":
        if store.building():
            display({"text/html": page_html(self)}, raw=True)
            return None
        from varsub_edu.explorers.widgets import LiveExplorer  # the build does without ipywidgets

        live = LiveExplorer(self)
        view = live.box._repr_mimebundle_()[WIDGET_VIEW]
        display({WIDGET_VIEW: view, "text/plain": f"{self!r}\n{live.frame.text}"}, raw=True)
        return live
