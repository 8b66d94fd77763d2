"""Writing to the Odoo versions that pip cannot install, against a stand-in, and bad connections."""

import socket
import threading
from xmlrpc.client import Fault
from xmlrpc.server import SimpleXMLRPCRequestHandler, SimpleXMLRPCServer

import pytest

from macad.errors import HostUnavailable, InputError
from macad.hosts import CannotHold, Source
from macad.settings.source import SourceSettings
from macad_adapters.hosts.odoo.adapter import OdooAdapter
from support import refusal, write

PASSWORD = "s3cret-key"
PLAN, REQUEST = "maintenance.plan", "maintenance.request"
PUMP = [5, "Pump"]
STAY = " (Requests that are already planned keep their dates.)"


class Handler(SimpleXMLRPCRequestHandler):
    rpc_paths = ("/xmlrpc/2/common", "/xmlrpc/2/object")


class StandIn:
    """The few calls of Odoo 17's API that the writer makes."""

    def __init__(self):
        copy = {"equipment_id": PUMP, "name": "Overhaul", "request_date": "2024-01-01"}
        copy |= {"recurring_maintenance": True, "archive": False, "stage_id.done": False}
        copy |= {"repeat_interval": 6, "repeat_unit": "month"}
        self.models = {
            PLAN: [{"id": 1, "equipment_id": PUMP, "interval": 1, "interval_step": "year"}],
            REQUEST: [
                copy | {"id": 1, "stage_id.done": True},
                copy | {"id": 2, "name": "Greasing"},
                copy | {"id": 3},
            ],
            "mail.message": [],
        }
        self.before = {}

    def version(self):
        return {"server_version_info": [17, 0, 0, "final", 0, ""]}

    def authenticate(self, database, user, password, _):
        return (database, user, password) == ("pms", "macad", PASSWORD) and 7

    def execute_kw(self, database, user, password, model, method, arguments, keywords):
        self.before.pop(method, lambda: None)()
        if method == "search_read":
            return [row for row in self.models[model] if self.matches(row, arguments[0])][-1:]
        if method == "write":
            for row in self.models[model]:
                row.update(arguments[1] if row["id"] in arguments[0] else {})
        if method == "message_post":
            self.models["mail.message"] += [{"model": model, "res_id": arguments[0][0], **keywords}]
        return True

    def matches(self, row, domain):
        return all((PUMP[0] if row[key] == PUMP else row[key]) == to for key, _, to in domain)

    def log(self):
        return [tuple(message.values()) for message in self.models["mail.message"]]


@pytest.fixture
def odoo():
    stand_in = StandIn()
    with SimpleXMLRPCServer(("127.0.0.1", 0), Handler, logRequests=False) as server:
        server.register_instance(stand_in)
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        stand_in.url = f"http://127.0.0.1:{server.server_address[1]}"
        stand_in.writer = writer_at(stand_in.url)
        yield stand_in
        server.shutdown()
        thread.join()


@pytest.fixture(autouse=True)
def _password(monkeypatch):
    monkeypatch.setenv("ODOO_PASSWORD", PASSWORD)


def writer_at(url, **more):
    settings = SourceSettings(api={"url": url, "user": "macad", "database": "pms", **more})
    return OdooAdapter(Source("sqlite://", settings, None))


def fails(error):
    def fail():
        raise error

    return fail


def test_a_yearly_plan_is_changed_in_months_and_restored_in_years(odoo):
    task, (plan,) = "maintenance.plan/1/year", odoo.models[PLAN]
    assert odoo.writer.write_interval(task, 12, 9, "Sooner <now>\x00")
    assert (plan["interval"], plan["interval_step"]) == (9, "month")
    assert odoo.writer.task_interval(task) == 9
    assert odoo.log() == [("maintenance.equipment", 5, f"Sooner <now>{STAY}")]
    assert odoo.writer.write_interval(task, 9, 12, "Back")
    assert (plan["interval"], plan["interval_step"]) == (1, "year")


def test_a_recurring_task_is_changed_in_its_open_copy(odoo):
    assert odoo.writer.write_interval("maintenance.request/1/month", 6, 4, "Sooner")
    assert [row["repeat_interval"] for row in odoo.models[REQUEST]] == [6, 6, 4]
    assert odoo.log() == [("maintenance.equipment", 5, f"Sooner{STAY}")]


@pytest.mark.parametrize(
    "edit", [{"repeat_interval": 5}, {"repeat_unit": "week"}, {"archive": True}]
)
def test_a_task_that_someone_has_edited_is_left_alone(odoo, edit):
    edited = odoo.models[REQUEST][2] = odoo.models[REQUEST][2] | edit
    assert not odoo.writer.write_interval("maintenance.request/1/month", 6, 4, "Sooner")
    assert (edited["repeat_interval"], odoo.log()) == (edit.get("repeat_interval", 6), [])


def test_an_edit_while_the_note_is_posted_is_not_overwritten(odoo):
    odoo.before["message_post"] = lambda: odoo.models[PLAN][0].update(interval=2)
    assert not odoo.writer.write_interval("maintenance.plan/1/year", 12, 9, "Sooner")
    assert odoo.models[PLAN][0]["interval"] == 2
    assert "was not made" in odoo.log()[-1][2]


def test_a_write_that_is_tried_again_leaves_one_note(odoo):
    odoo.before["write"] = fails(Fault(1, "could not serialize access due to concurrent update"))
    with pytest.raises(HostUnavailable):
        odoo.writer.write_interval("maintenance.plan/1/year", 12, 9, "Sooner")
    assert odoo.writer.write_interval("maintenance.plan/1/year", 12, 9, "Sooner")
    assert len(odoo.log()) == 1


def test_a_refusal_is_passed_on_without_the_password(odoo):
    odoo.before["write"] = fails(Fault(1, f"Traceback\n  File x\nValueError: bad {PASSWORD}\n"))
    with pytest.raises(InputError, match=r"refused: ValueError: bad \*\*\*\."):
        odoo.writer.write_interval("maintenance.plan/1/year", 12, 9, "Sooner")
    assert "was not made" in odoo.log()[-1][2]


@pytest.mark.parametrize("interval", [0, 4.5, 1e12, float("nan")])
def test_only_whole_intervals_are_written(odoo, interval):
    with pytest.raises(CannotHold, match="whole number of months"):
        odoo.writer.write_interval("maintenance.plan/1/year", 12, interval, "Sooner")
    assert odoo.log() == []


def test_only_the_three_kinds_of_task_are_written(odoo):
    with pytest.raises(InputError, match="no task of Odoo"):
        odoo.writer.write_interval("res.users/1/day", 1, 2, "")


def test_a_wrong_address_or_a_missing_password_names_the_cure(odoo, monkeypatch):
    with pytest.raises(InputError, match=r"status 404.*source\.api\.url"):
        writer_at(f"{odoo.url}/web").task_interval("maintenance.plan/1/year")
    monkeypatch.delenv("ODOO_PASSWORD")
    with pytest.raises(InputError, match="ODOO_PASSWORD"):
        odoo.writer.task_interval("maintenance.plan/1/year")


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_a_server_that_is_down_or_silent_is_given_up_on(closed_port, scheme):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        for port, cause in ((closed_port, "refused"), (silent.getsockname()[1], "timed out")):
            writer = writer_at(f"{scheme}://127.0.0.1:{port}", timeout=0.2)
            with pytest.raises(HostUnavailable, match=cause):
                writer.task_interval("maintenance.plan/1/year")


@pytest.mark.parametrize(
    ("keys", "cure"),
    [
        (f'url = "https://odoo.example.com"\npassword = "{PASSWORD}"', "environment variable"),
        (f'url = "https://macad:{PASSWORD}@odoo.example.com"', "keys of their own"),
        (f'url = "https://odoo.example.com:{PASSWORD}"', "address alone"),
        ('url = "odoo.example.com"', "address alone"),
    ],
)
def test_settings_hold_a_plain_address_and_no_password(keys, cure):
    write("macad.toml", f'[source.api]\nuser = "macad"\n{keys}')
    message = refusal("analyse")
    assert cure in message
    assert PASSWORD not in message
