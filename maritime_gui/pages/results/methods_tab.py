"""The published and the refined method side by side, and moving the study from one to the other."""

from maritime_gui.state.analysis import Analysis
from maritime_gui.text.methods import METHOD_NOTE, method_tables, methods_sentence
from maritime_gui.widgets.basic import STRETCH, button, column, label, row, scrolling
from maritime_gui.widgets.on_request_page import OnRequestTab, Work
from maritime_gui.widgets.table_view import TableView
from simcore.analysis.methods import under_both_methods
from simcore.progress import Progress
from simcore.risk.result import Result
from simcore.study.settings import Case
from simcore.workflow.workflow import Workflow


def _both(workflow: Workflow, case: Case, progress: Progress) -> list[Result]:
    return under_both_methods(workflow, list(dict.fromkeys([workflow.study.settings.base, case])), progress)


class MethodsTab(OnRequestTab[list[Result]]):
    invitation = "Run the base and the case in view under the papers' published method and under our refined one."

    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis, "methods", "Run both methods")
        self.headline, self._in_use = label(role="headline", wrap=True), label()
        self.tables = [TableView(), TableView()]
        self.switch = button("", analysis.document.switch_method, "Move the whole study over. This can be undone.")
        explanation = label(METHOD_NOTE, wrap=True)
        body = column(
            self.headline, explanation, row(self._in_use, self.switch, STRETCH), *self.tables, STRETCH, margin=14
        )
        self.set_content(column(scrolling(body)))

    def work(self) -> Work[list[Result]]:
        return _both

    def fill(self) -> None:
        results, document = self.computed.value, self.analysis.document
        assert results
        self.headline.setText(methods_sentence(results))
        self._in_use.setText(f"This study uses the {document.settings.method} method.")
        self.switch.setText(f"Use the {document.other_method} method")
        tables = method_tables(results)
        self.tables[1].setVisible(len(tables) > 1)
        for view, table in zip(self.tables, tables, strict=False):
            view.show_table(table)
