"""Controls, as a client of the ipywidgets protocol sees them. test_jupyterlab.py has a real one."""

import json

import nbformat
import pytest

import tour
from frontend import Run
from support import call

VIEW = "application/vnd.jupyter.widget-view+json"

PANEL = """
calls, last := 0, 0.0
options := []string{"well", "error", "panic", "spin", "wait", "crash", "print"}
widget.Interact(ctx, func(ctx context.Context, x float64, n int, how string, on bool) (any, error) {
    calls, last = calls+1, x
    switch how {
    case "error":
        return nil, errors.New("no drawing")
    case "panic":
        return []int{}[n], nil
    case "spin":
        for fmt.Println("started"); ; {
        }
    case "wait":
        fmt.Println("started")
        <-ctx.Done()
    case "crash":
        must(os.FindProcess(os.Getpid())).Kill()
        select {}
    case "print":
        fmt.Println("printed")
        shown := must(display.Show(ctx, "old"))
        shown.Update("new")
    }
    return fmt.Sprint(x, n, on, ctx.Err()), nil
}, widget.Slider{Label: "x", Max: 10, Value: 1}, widget.IntSlider{Label: "n", Min: 1, Max: 5},
    widget.Dropdown{Label: "how", Options: options}, widget.Checkbox{Label: "on"})
"""
FIRST = [
    "x = 1 (slider from 0 to 10)\nn = 1 (slider from 1 to 5)\n"
    "how = well (one of well, error, panic, spin, wait, crash, print)\non = false (checkbox)",
    "1 1 false <nil>",
]


def post(kernel, msg_type, content, metadata=None):
    message = kernel.client.session.msg(msg_type, content, metadata=metadata)
    kernel.client.shell_channel.send(message)
    run = kernel.runs[message["msg_id"]] = Run(message["msg_id"])
    return run


def settle(kernel, run):
    kernel.read_until(lambda: run.idle)
    return run


def open_comms(kernel, **target):
    return set(kernel.reply_to(kernel.client.comm_info(**target))["comms"])


def texts(outputs):
    return [o.get("text") or "\n".join(o.get("traceback", [])) or o["data"]["text/plain"] for o in outputs]


class Panel:
    def __init__(self, kernel, code=PANEL, cell="a cell"):
        self.kernel = kernel
        request = {"code": code, "allow_stdin": True}
        self.run = kernel.finish(post(kernel, "execute_request", request, {"cellId": cell})).succeeded()
        self.states = {opened["comm_id"]: opened["data"]["state"] for opened in self.run.contents("comm_open")}
        self.ids = {state.get("description", state["_model_name"]): id for id, state in self.states.items()}

    def send(self, name, **data):
        return post(self.kernel, "comm_msg", {"comm_id": self.ids[name], "data": data})

    def start(self, name, value):
        return self.send(name, method="update", state={"index" if name == "how" else "value": value})

    def move(self, name, value):
        return settle(self.kernel, self.start(name, value))

    def heard(self, run, name):
        return [m["data"] for m in run.contents("comm_msg") if m["comm_id"] == self.ids[name]]

    def drawing(self, run):
        """The text of the last drawing that a message caused, or None."""
        updates = self.heard(run, "OutputModel")
        return texts(updates[-1]["state"]["outputs"]) if updates else None


@pytest.fixture
def panel(kernel):
    return Panel(kernel)


def test_ipywidgets_knows_every_model_and_attribute(panel):
    ipywidgets = pytest.importorskip("ipywidgets")
    seen = set()
    for message in panel.run.messages:
        if message["msg_type"] == "comm_open":
            assert message["metadata"] == {"version": ipywidgets.__protocol_version__}
            assert message["content"]["target_name"] == "jupyter.widget"
            state = message["content"]["data"]["state"]
            name = state["_model_name"].removesuffix("Model")
            theirs = getattr(ipywidgets, name, ipywidgets.widget_description.DescriptionStyle)().get_state()
            assert state.keys() <= theirs.keys()
            assert all(state[key] == theirs[key] for key in state if key.startswith(("_model", "_view")))
            assert all(later not in json.dumps(state) for later in panel.states.keys() - seen)
            seen.add(message["content"]["comm_id"])
    assert len(seen) == 9


def test_each_control_redraws_after_the_cell_has_ended(kernel, panel):
    assert [shown["text/plain"] for shown in panel.run.displays] == FIRST
    assert [shown[VIEW]["model_id"] for shown in panel.run.displays] == [
        panel.ids["VBoxModel"],
        panel.ids["OutputModel"],
    ]
    assert texts(panel.states[panel.ids["OutputModel"]]["outputs"]) == FIRST[1:]
    kernel.execute('panic("another cell")').failure()

    assert panel.drawing(panel.move("x", 1 + 2**-52)) is None
    moved = panel.move("x", 2.5)
    assert panel.heard(moved, "x") == [{"method": "echo_update", "state": {"value": 2.5}, "buffer_paths": []}]
    assert panel.drawing(moved) == ["2.5 1 false <nil>"]
    assert panel.drawing(panel.move("n", 4)) == ["2.5 4 false <nil>"]
    assert panel.drawing(panel.move("on", True)) == ["2.5 4 true <nil>"]
    assert panel.drawing(panel.move("how", 6)) == ["printed\n", "new", "2.5 4 true <nil>"]
    assert kernel.value("last") == "2.5"


def test_failures_and_stops_replace_the_drawing_and_nothing_is_lost(kernel, panel):
    assert panel.drawing(panel.move("how", 1)) == ["Error: no drawing"]
    (report,) = panel.drawing(panel.move("how", 2))
    assert "index out of range" in report
    assert "In[1]:10" in report
    for option in 3, 4:
        slow = panel.start("how", option)
        kernel.read_until(lambda slow=slow: panel.drawing(slow) == ["started\n"])
        kernel.manager.interrupt_kernel()
        assert "Interrupted" in panel.drawing(settle(kernel, slow))[-1]
    assert panel.drawing(panel.move("how", 0)) == FIRST[1:]


def test_moves_wait_for_a_running_cell_and_only_the_last_is_drawn(kernel, panel):
    cell = kernel.begin('fmt.Println("started"); for last == 1 { time.Sleep(time.Millisecond) }')
    moves = [panel.start("x", i / 100) for i in range(1, 1001)]
    kernel.manager.interrupt_kernel()
    assert "Interrupted" in kernel.finish(cell).failure()
    settle(kernel, moves[-1])
    assert panel.drawing(moves[-1]) == ["10 1 false <nil>"]
    assert all(move.idle for move in moves)
    assert int(kernel.value("calls")) < 100


def test_bad_messages_do_no_harm(kernel, panel):
    for name, sent, taken in [("x", 99, 10), ("x", -1, 0), ("n", 2.6, 3)]:
        assert panel.heard(panel.move(name, sent), name)[-1]["state"] == {"value": taken}
    for name, sent, kept in [("x", "1", 0), ("x", None, 0), ("on", 1, False), ("how", 7, 0), ("how", 0.5, 0)]:
        refused = panel.move(name, sent)
        assert panel.drawing(refused) is None
        answer = panel.heard(refused, name)[-1]
        assert (answer["method"], *answer["state"].values()) == ("update", kept)
    x = panel.ids["x"]
    for msg_type, content in [
        ("comm_msg", {"comm_id": "unknown", "data": {"method": "request_state"}}),
        ("comm_msg", {"comm_id": x, "data": []}),
        ("comm_msg", {"comm_id": x, "data": {"method": "update", "state": 3}}),
        ("comm_msg", {"comm_id": x, "data": {"method": "update", "state": {"max": 1000}}}),
        ("comm_msg", {"comm_id": x, "data": {"method": "request_states"}}),
        ("comm_msg", {"comm_id": x}),
        ("comm_msg", {"comm_id": 3}),
        ("comm_open", {"comm_id": x, "target_name": "jupyter.widget"}),
        ("comm_close", {"comm_id": "unknown"}),
        ("comm_close", {}),
    ]:
        assert [m["msg_type"] for m in settle(kernel, post(kernel, msg_type, content)).messages] == ["status"] * 2
    assert panel.drawing(panel.move("x", 99)) == ["10 3 false <nil>"]


def test_a_reloaded_page_gets_the_state_back(kernel, panel):
    panel.move("x", 3)
    assert open_comms(kernel, target_name="jupyter.widget") == panel.states.keys()
    assert open_comms(kernel, target_name="another") == set()
    (answer,) = panel.heard(settle(kernel, panel.send("x", method="request_state")), "x")
    assert answer["state"] == {**panel.states[panel.ids["x"]], "value": 3}

    post(kernel, "comm_open", {"comm_id": "page", "target_name": "jupyter.widget.control", "data": {}})
    asked = post(kernel, "comm_msg", {"comm_id": "page", "data": {"method": "request_states"}})
    (answer,) = settle(kernel, asked).contents("comm_msg")
    states = answer["data"]["states"]
    assert states.keys() == panel.states.keys()
    assert states[panel.ids["x"]]["model_name"] == "FloatSliderModel"
    assert texts(states[panel.ids["OutputModel"]]["state"]["outputs"]) == ["3 1 false <nil>"]
    post(kernel, "comm_close", {"comm_id": "page"})
    assert open_comms(kernel) == panel.states.keys()


def test_a_replaced_worker_closes_its_comms_and_leaves_the_first_drawing(kernel, panel):
    settle(kernel, panel.start("how", 5))
    kernel.read_until(lambda: len(panel.run.contents("comm_close")) == len(panel.states))
    assert open_comms(kernel) == set()
    assert [shown["text/plain"] for shown in panel.run.displays] == FIRST
    assert not any(VIEW in shown for shown in panel.run.displays)
    assert "variables were lost" in panel.run.displays[0]["text/html"]
    assert "SIGKILL" in kernel.ok("1").stream("stderr")


def test_a_cell_that_is_run_again_closes_its_old_panel(kernel, panel):
    other, again = Panel(kernel, cell="another"), Panel(kernel)
    assert {closed["comm_id"] for closed in again.run.contents("comm_close")} == panel.states.keys()
    assert open_comms(kernel) == other.states.keys() | again.states.keys()
    assert other.drawing(other.move("n", 2)) == ["1 2 false <nil>"]


def test_a_client_without_ipywidgets_gets_plain_outputs(kernel, panel):
    closed = settle(kernel, post(kernel, "comm_close", {"comm_id": panel.ids["LayoutModel"]}))
    stills = [update["data"] for update in closed.contents("update_display_data")]
    assert [still["text/plain"] for still in stills] == FIRST
    assert not any(VIEW in still for still in stills)
    assert open_comms(kernel) == set()


def test_a_failed_first_drawing_keeps_what_it_printed(kernel):
    run = kernel.execute(
        'draw := func(context.Context, bool) (any, error) { fmt.Print("so far"); panic("no") }\n'
        "widget.Interact(ctx, draw, widget.Checkbox{})"
    )
    assert "Panic: no" in run.failure()
    assert (run.stdout, run.contents("comm_open")) == ("so far", [])


def test_runs_with_nobody_watching_store_no_widget(binary, installed, tmp_path):
    path = tmp_path / "panel.ipynb"
    spec = {"name": "qonvoy", "display_name": "Go (Qonvoy)", "language": "go"}
    cells = [nbformat.v4.new_code_cell(PANEL)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": spec}), path)
    call(binary, "run", path, "-o", path)
    for notebook in tour.read(path), tour.execute(path):
        assert [output.data for output in notebook.cells[0].outputs] == [{"text/plain": text} for text in FIRST]
        assert "widgets" not in notebook.metadata
