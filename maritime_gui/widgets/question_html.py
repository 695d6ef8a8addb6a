"""A questionnaire's questions as HTML tables in the theme's colours, for the window and for print."""

from html import escape

from maritime_gui.text.questions import situation_rows
from maritime_gui.widgets.theme import LAND, RULE, SEA
from simcore.experts.questionnaire import Questionnaire


def situations_html(questionnaire: Questionnaire, index: int, padding: int = 2) -> str:
    styles = {"head": f"background:{SEA};font-weight:600", "differs": f"background:{LAND};font-weight:600", "cell": ""}
    return table_html(
        [
            "".join(f'<td align="center" width="33%" style="{styles[kind]}">{escape(text)}</td>' for text in texts)
            for *texts, kind in situation_rows(questionnaire, index)
        ],
        padding,
    )


def table_html(rows: list[str], padding: int) -> str:
    style = f"border-collapse:collapse;border-color:{RULE};border-style:solid"
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f'<table width="100%" border="1" cellspacing="0" cellpadding="{padding}" style="{style}">{body}</table>'
