"""The report as a PDF, to hand to a bank or an auditor."""

from calculator.documents import pdf_chart, pdf_table
from calculator.documents.pdf_pages import MUTED, Pages
from calculator.documents.pdf_text import BOLD
from calculator.my_loans import tables
from calculator.my_loans.chart import debt_chart
from calculator.my_loans.report import Report, assumptions, cautions
from engine.basics import words


def build(report: Report) -> bytes:
    pages = Pages(report.title, "Debt schedule")
    currencies = ", ".join(part.totals.currency for part in report.parts)
    pages.paragraph(f"At {words.day(report.on)}. Amounts are in {currencies}.", colour=MUTED)
    for text in cautions(report):
        pages.paragraph(text, font=BOLD)
    for part in report.parts:
        if part is not report.parts[0]:
            pages.turn()
        pages.figures(part.headline, 15)
        for name, table in tables.all_of(part).items():
            pdf_table.draw(pages, table)
            if name == "debts":
                pdf_chart.draw(pages, debt_chart(part))
    pages.heading("What the figures assume")
    for text in assumptions(report):
        pages.note(text)
    typed = [(h.name, h.lender, h.purpose, h.collateral) for h, _ in report.items]
    pages.explain_marks(report.title, *(text for texts in typed for text in texts))
    return pages.finish()
