"""What the server does by the clock, whether or not anyone is visiting."""

import asyncio
import gc
import logging
import os
import threading
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager

import streamlit as st

from solar_engine.analysis.explaining.importance.shapley import warm_up_sampling
from solar_engine.analysis.registry import DEFAULT_METHODS
from solar_engine.analysis.running.warm_up import warm_up, warm_up_sampler
from solar_engine.ui.server.browsers import LOOPBACK, is_local
from solar_engine.ui.server.keeping import KEEPER, data_folder
from solar_engine.ui.server.visitors import DATA_IS_FREED
from solar_engine.ui.state.session import VISITORS
from solar_engine.ui.streamlit_internals import close_session, free_downloads, stand_in_session

HOSTED, LIFETIME = "SOLAR_HOSTED", "SOLAR_FORGET_AFTER"  # variables of the environment
_PERIOD = 1.0  # seconds


@asynccontextmanager
async def housekeeping(app: object) -> AsyncIterator[None]:
    if st.get_option("server.address") in LOOPBACK and os.environ.get(HOSTED, "") in ("", "0"):
        KEEPER.folder = data_folder()
    lifetime = min(float(os.environ.get(LIFETIME) or DATA_IS_FREED), DATA_IS_FREED)
    VISITORS.is_open = True
    threading.Thread(target=_warm_up, daemon=True).start()
    chores = [asyncio.create_task(_repeat(x)) for x in (_keep, lambda: _free(lifetime))]
    try:
        yield
    finally:
        for chore in chores:
            chore.cancel()
        await _keep()


def notice_hosting() -> None:
    """Stop keeping analyses on disk for good once a visitor comes from another machine."""
    if KEEPER.folder and not is_local(st.context.headers):
        KEEPER.folder = None


def _warm_up() -> None:
    warm_up(DEFAULT_METHODS)
    warm_up_sampling()
    warm_up_sampler()


async def _repeat(chore: Callable[[], Awaitable[None]]) -> None:
    while True:
        await asyncio.sleep(_PERIOD)
        try:
            await chore()
        except Exception:  # one fault must not end the chore for good
            logging.getLogger(__name__).exception("A chore failed")


async def _keep() -> None:
    # The workspace is found first: whoever it is has been through `notice_hosting` by then.
    if (space := VISITORS.latest()) and KEEPER.folder:
        await asyncio.to_thread(KEEPER.keep, space)


async def _free(lifetime: float) -> None:
    """Close the sessions of visitors long gone, whose files Streamlit would hold for ever."""
    if ended := VISITORS.sweep(lifetime):
        for session in ended:
            close_session(session)
        with stand_in_session():
            await asyncio.sleep(2 * _PERIOD)  # stopped tasks take a moment to end
        gc.collect()
        free_downloads()  # last, as a session that Streamlit had dropped only closes when collected
