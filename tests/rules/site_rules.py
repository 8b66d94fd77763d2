"""One pump, under rule files of the site's own."""

from support import run_json, simulate, toml_keys, write, write_history

# With 4000 h in force: the first is extended to 5000 h, and the second shortened to 2500 h.
RANDOM = simulate(1, 20_000, 4000, positions=80, end=40_000, seed=1)
WORN = simulate(4, 2500, 4000, positions=20)


def site(rows, *, parameters=None, top="", files=None, **keys):
    """`files` are texts, by their key under [rules]."""
    named = {key: write(f"{key}.toml", text).name for key, text in (files or {}).items()}
    keys = {"life": 100_000, "grid": 100, "interval": 4000, "safety": "negligible", **keys}
    write(
        "macad.toml",
        f'{top}\n[source]\nurl = "{write_history(rows)}"\n[criteria.any]\nupper = 1000\n'
        f"lower = 1e-12\n[rules]\n{toml_keys(named)}[rules.parameters]\n"
        f"{toml_keys(parameters or {})}[components.Pump]\n{toml_keys(keys)}",
    )


def pump(rows, **settings):
    site(rows, **settings)
    (proposal,) = run_json("analyse")["components"]
    return proposal


def guard(when="{}", does='forbid = ["extend"]', says="Company policy.", name="ours"):
    return {"guards": f"[[guard]]\nname = \"{name}\"\nwhen = {when}\n{does}\nsays = '{says}'\n"}


def always(policy):
    return {"tree": f'[[rule]]\nname = "a.$b"\nsays = "Always \\"so\\"."\nadd = "{policy}"'}
