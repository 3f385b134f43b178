"""The calculations behind the studies in `notebooks/studies/`. They inform; no verdict rests on them."""
