"""Value change dumps: the levels on each wire, edge by edge."""
