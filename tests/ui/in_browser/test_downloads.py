"""Whose file a download is, in a real browser."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from tests.ui.browser import downloaded, go, press, settle, upload


def lookalike_files():
    """Two tables of 1.5 MB that differ in 4,000 rows, away from their start, middle and end."""
    X = np.random.default_rng(0).uniform(1, 2, (15_000, 4))
    one = pd.DataFrame(X, columns=list("abcd")).assign(y=X[:, :3].sum(axis=1)).drop(columns="c")
    other = one.copy()
    other.loc[2000:5999, "y"] += 1
    return [x.to_csv(index=False, float_format="%.22f").encode() for x in (one, other)]


def test_two_visitors_with_lookalike_files_each_get_their_own(browser, address):
    files = lookalike_files()
    assert len(files[0]) == len(files[1]) >= 1_500_000
    pages = [browser.new_page(base_url=address) for _ in files]
    for page, content in zip(pages, files, strict=True):
        page.set_default_timeout(90_000)
        upload(page, content, "y")
        go(page, "Export")
        expect(page.get_by_role("button", name="Save the analysis")).to_be_visible()
        press(page, "Other formats")
        settle(page)
    # Both press only now: Streamlit drops the first file once any page is drawn twice more.
    received = [downloaded(page, "The data file").read_bytes() for page in pages]
    assert [files.index(content) for content in received] == [0, 1]
