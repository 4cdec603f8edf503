"""Projects, sequences, formats and the command line. No Qt."""
