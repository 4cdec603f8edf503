"""One folder for each chip. `catalog` lists them."""
