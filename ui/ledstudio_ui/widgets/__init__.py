"""Controls that know nothing of chips."""
