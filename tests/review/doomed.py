"""Commands in processes of their own: killed at a chosen step, or started at one moment."""

import multiprocessing
import os
import signal
from itertools import count
from pathlib import Path

from sqlalchemy.engine.default import DefaultDialect

from support import run

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    [
        *("macad.review", "macad.cli.main", "alembic.command", "pytest", "click.testing"),
        *("scipy.special", "scipy.optimize", "psycopg", "sqlalchemy.dialects.postgresql"),
        *("sqlalchemy.dialects.sqlite", "rich.table"),
        *("macad_adapters.hosts.sql.adapter", "macad_adapters.hosts.odoo.adapter"),
    ]
)


def _command(folder, arguments, fatal_step=None, barrier=None):
    os.chdir(folder)
    commit, steps = DefaultDialect.do_commit, count()

    def step():
        if next(steps) == fatal_step:
            os.kill(os.getpid(), signal.SIGKILL)

    def watched(dialect, connection):
        # What a kill leaves behind can change only at a commit, of the host or of the store.
        commit(dialect, connection)
        step()

    DefaultDialect.do_commit = watched
    if barrier:
        barrier.wait(60)
    os._exit(run(*arguments).exit_code)


def _exit_codes(processes):
    for each in processes:
        each.start()
    for each in processes:
        each.join(120)
        each.kill()
    return [each.exitcode for each in processes]


def killed_at(step, *arguments):
    """Whether the command lived to be killed after its commit number `step`."""
    given = (Path.cwd(), arguments, step)
    (code,) = _exit_codes([_CONTEXT.Process(target=_command, args=given)])
    assert code in (0, -signal.SIGKILL)
    return code != 0


def at_once(*commands):
    barrier, folder = _CONTEXT.Barrier(len(commands)), Path.cwd()
    return _exit_codes(
        [_CONTEXT.Process(target=_command, args=(folder, each, None, barrier)) for each in commands]
    )
