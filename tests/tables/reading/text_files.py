"""Small text files, and short ways to read them."""

from solar_engine.tables.reading import read_bytes

ROWS = "a,1.5,10\nb,2.5,30\nc,4.25,20\nd,3,70\ne,8,40\n"
CLEAN = "name,x,y\n" + ROWS


def read(text, **options):
    return read_bytes(text.encode(), **options)


def column(cells, separator=";", **options):
    """The table made of these cells, named x, beside a column of labels."""
    lines = [f'r{i}{separator}"{cell}"' for i, cell in enumerate(cells)]
    return read("\n".join([f"id{separator}x", *lines]), **options)
