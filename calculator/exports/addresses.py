"""The links from a file back to the site."""

from typing import NamedTuple

from calculator.loan import links
from calculator.loan.addresses import address
from engine import Loan


class Addresses(NamedTuple):
    """`site` is the address of the calculator, such as http://127.0.0.1:8000/."""

    site: str

    def loan(self, loan: Loan) -> str:
        return address(self.site, links.loan_query(loan))

    def comparison(self, query: str) -> str:
        return address(f"{self.site}compare", query)

    def refinance(self, query: str) -> str:
        return address(f"{self.site}refinance", query)
