"""What was read from the files that were last loaded on a page."""

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from maritime_gui.text.formatting import notes_text
from maritime_gui.widgets.basic import STRETCH, button, column, label, row
from simcore.readers.account import Account
from simcore.readers.account_text import account_lines


class AccountBox(QWidget):
    """Hidden until there is something to tell. Its text scrolls, so that a long account cannot stretch the page."""

    def __init__(self, margin: int = 0) -> None:
        super().__init__()
        self.text = QPlainTextEdit(readOnly=True)
        self.text.setAccessibleName("What was read")
        self.text.setTabChangesFocus(True)
        self.text.setFixedHeight(6 * self.fontMetrics().lineSpacing())
        heading = row(label("What was read", "heading"), STRETCH, button("Hide", self.hide))
        self.setLayout(column(heading, self.text, margin=margin))
        self.hide()

    def show_account(self, account: Account) -> None:
        lines = [notes_text(account.notes()), *account_lines(account.as_json())]
        self.text.setPlainText("\n".join(filter(None, lines)))
        self.show()
