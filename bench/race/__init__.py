"""The harness for whole commands and peers. bench/README.md describes it."""
