"""One model taken apart: what each column, place and period adds to its predictions."""
