"""A visitor without a screen. It speaks Streamlit's protocol, with a browser's timers."""

import asyncio

import requests
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import connect


class LightBrowser:
    def __init__(self, port):
        self.address = f"http://127.0.0.1:{port}"
        self.http = requests.Session()
        self.http.trust_env = False  # no proxy
        self.http.headers["Connection"] = "close"  # a browser would retry on an idle one that shut
        self.elements, self.timers = [], {}  # of the latest full run
        self.was_told_to_wait = False
        self._page, self._widgets = "", {}
        self._drawn, self._urls = asyncio.Queue(), asyncio.Queue()

    async def open(self):
        for path, accept in (("/", "text/html"), ("/_stcore/health", "*/*")):
            await asyncio.to_thread(self.http.get, self.address + path, headers={"Accept": accept})
        self._token = self.http.cookies["_streamlit_xsrf"]
        self._socket = await connect(
            self.address.replace("http", "ws") + "/_stcore/stream",
            origin=self.address,
            subprotocols=["streamlit", self._token],
            additional_headers={"Cookie": "; ".join(map("=".join, self.http.cookies.items()))},
            proxy=None,
            max_size=None,
            open_timeout=None,
            ping_interval=None,
        )
        self._listener = asyncio.create_task(self._listen())
        await self.use()

    async def close(self):
        self._stop_timers()
        self._listener.cancel()
        await self._socket.close()

    def find(self, kind, label=""):
        found = [getattr(x, kind) for x in self.elements if x.WhichOneof("type") == kind]
        return [x for x in found if not label or x.label.startswith(label)]

    async def use(self, widget=None, **value):
        """Set a widget, and wait for the page."""
        state = WidgetState(id=widget.id, **value) if widget else None
        if state and not state.trigger_value:
            self._widgets[state.id] = state
        while not self._drawn.empty():
            self._drawn.get_nowait()
        await self._rerun([state] if state and state.trigger_value else [])
        await self.next_page()

    async def next_page(self):
        await self._drawn.get()
        for exception in self.find("exception"):
            raise RuntimeError(exception.message)

    async def upload(self, name, content):
        request = {"request_id": "1", "file_names": [name], "session_id": self._session}
        await self._socket.send(BackMsg(file_urls_request=request).SerializeToString())
        urls = await self._urls.get()
        answer = await asyncio.to_thread(
            self.http.put,
            self.address + urls.upload_url,
            files={"file": (name, content)},
            headers={"X-Xsrftoken": self._token},
        )
        answer.raise_for_status()
        file = {"name": name, "size": len(content), "file_id": urls.file_id, "file_urls": urls}
        state = {"uploaded_file_info": [file]}
        await self.use(self.find("file_uploader")[0], file_uploader_state_value=state)
        self._widgets.clear()  # the uploader has been replaced

    async def _rerun(self, triggers=(), **more):
        states = {"widgets": [*self._widgets.values(), *triggers]}
        rerun = {"page_script_hash": self._page, "widget_states": states, **more}
        await self._socket.send(BackMsg(rerun_script=rerun).SerializeToString())

    async def _tick(self, fragment, seconds):
        while True:  # like setInterval, this does not wait for an answer
            await asyncio.sleep(seconds)
            await self._rerun(fragment_id=fragment, is_auto_rerun=True)

    def _stop_timers(self, fragments=None):
        for fragment in list(self.timers) if fragments is None else fragments:
            if timer := self.timers.pop(fragment, None):
                timer.cancel()

    async def _listen(self):
        drawing = []
        async for data in self._socket:
            message = ForwardMsg.FromString(data)
            match message.WhichOneof("type"):
                case "new_session" if not message.metadata.run.fragment_ids:
                    self._session = message.new_session.initialize.session_id
                    self._stop_timers()
                    drawing = []
                case "navigation":
                    self._page = message.navigation.page_script_hash
                case "delta" if message.delta.HasField("new_element"):
                    drawing.append(element := message.delta.new_element)
                    self.was_told_to_wait |= element.progress.text.startswith("Waiting")
                case "auto_rerun":
                    fragment, seconds = message.auto_rerun.fragment_id, message.auto_rerun.interval
                    self._stop_timers([fragment])
                    self.timers[fragment] = asyncio.create_task(self._tick(fragment, seconds))
                case "stop_auto_rerun":
                    self._stop_timers(message.stop_auto_rerun.fragment_ids)
                case "file_urls_response":
                    self._urls.put_nowait(message.file_urls_response.file_urls[0])
                case "script_finished" if message.script_finished == message.FINISHED_SUCCESSFULLY:
                    self.elements = list(drawing)
                    self._drawn.put_nowait(None)
