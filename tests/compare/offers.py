"""A five-year and a seven-year balloon, as two term sheets might give them."""

FROM_2027 = "principal=850000&start=2027-01-15"
BANK = f"name=Bank&{FROM_2027}&rate=7.25&term=5&amortization=25&points=0.5&fees=3500&premium=3,2,1"
UNION = f"name=Union&{FROM_2027}&rate=7.35&term=7&amortization=20&day_count=actual/365"
