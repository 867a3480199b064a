"""A second schedule, slow and in exact fractions, that shares no code with the engine.

`Contract` follows the plan, `History` the payments made, and `current_portion` the contract as it
stood. Comments that begin "As the engine" mark the choices that were taken from it. So were the
details of `History` on which the docs are silent: what a bill asks after arrears, when interest
is capitalized, and when a bill that was paid ahead is dropped.

Not covered at all: periodic day counts, compounding, `per_diem` and `whole` rounding, a residual,
payment in advance, yearly skips, a commitment and its unused fee, a published index, a first cap
of its own under daily resets, and terms in days.

Only with rate changes and plain or repeated extras: moved due dates, row 0, month ends,
`rounding=none`, single payments, and frequencies other than monthly, quarterly and biweekly.

Not covered in a history: planned extras other than a recast whose exact amount came, principal
marked as such on the day of another payment or of an installment that asks for nothing, and the
row that would clear an overdue loan.
"""
