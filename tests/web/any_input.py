"""Strategies for arbitrary text in any field, and for loans at the limits."""

from hypothesis import strategies as st

from calculator.loan.form.form import TermsForm
from engine.terms.loan import CHOICES

QUESTIONS = {"on": "2025-06-16", "income": "90000", "find": "rate", "payment": "6000"}
FIELDS = [
    *TermsForm.base_fields,
    *QUESTIONS,
    *("rate_change", "extra", "extra_date", "extra_every", "rate_change_rate", "name"),
    *("treasury_yield", "yield_maintenance_end", "coverage", "scenario", "revision"),
]
EDGES = [
    *("", "0", "-0", "0.01", "1", "100", "0.00000001", "1000000000000", "9" * 90, "1e999", "NaN"),
    *("1900-01-01", "2199-12-31", "2399-12-31", "9999-12-31", "0001-01-01", "2023-01-02", "\x00"),
    *("2024-01-01:0", "2024-01-01:100:keep", "2023-01-02:1000000000000", "2023-01-01:1:every"),
    *("principal", "term", "true", "٣", "²", "1/0", "\n", "100,100"),
]
texts = st.text(max_size=20) | st.text("0123456789 .,/:-%$km", max_size=14) | st.sampled_from(EDGES)
SMALL = {"principal": "500000", "rate": "6", "term": "2", "start": "2023-01-01"}
# Values that each field takes, at its limits.
extremes = st.fixed_dictionaries(
    {
        "principal": st.sampled_from(["0.01", "3", "1000000000000"]),
        "rate": st.sampled_from(["0", "0.00000001", "30", "100"]),
        "term": st.sampled_from(["1", "2", "100"]),
        "start": st.sampled_from(["1900-01-01", "2024-02-29", "2199-12-31"]),
    },
    optional={
        **{name: st.sampled_from(options) for name, options in CHOICES.items()},
        "frequency": st.sampled_from(["annual", "semiannual", "quarterly"]),
        "payment": st.sampled_from(["0.01", "1000000000000"]),
        "points": st.just("40"),
        "premium": st.just("100,0,100"),
        "interest_only": st.just("1"),
        "amortization": st.just("100"),
        "extra": st.sampled_from(["2024-03-01:1000000000000", "2024-03-01:0.01:every"]),
    },
)
