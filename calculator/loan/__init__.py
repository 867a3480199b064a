"""A loan's form and links, and what every feature says of a loan."""
