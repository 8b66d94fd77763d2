import signal
from pathlib import Path

import click

from macad.cli import options
from macad.cli.output import print_json, warn
from macad.errors import MacadError


@click.command("serve")
@options.config
@click.option("--port", type=click.IntRange(0, 65535), help="Default: 8000; 0 takes a free one.")
@click.option("--address", "--host", help="Default: 127.0.0.1. Any other needs users.")
@click.option("--watch", is_flag=True, help="Also keep the proposals up to date, as `watch` does.")
@click.option(
    "--poll",
    type=click.FloatRange(0.01, 86400),
    default=60.0,
    metavar="SECONDS",
    help="With --watch: the wait between looks at the host. Default: 60.",
)
@options.output_format
def command(
    config: Path | None,
    port: int | None,
    address: str | None,
    watch: bool,
    poll: float,
    output: str,
) -> None:
    """Serve the planners' pages and the JSON API, until Ctrl-C."""
    from macad.review import Review
    from macad.web.server import Server

    settings = options.settings_from(config)
    flags = {"port": port, "address": address}
    web = settings.web.model_copy(update={k: v for k, v in flags.items() if v is not None})
    with Review(settings) as review:
        server = Server(review, web)
        if review.state().last_read is None:
            click.echo("Reading the host for the first time…", err=True)
            try:
                review.run()
            except MacadError as error:
                warn([str(error)])
        if output == "json":
            print_json({"url": server.url})
        else:
            click.echo(f"The pages are at {server.url}  (Ctrl-C stops them)")
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        server.run(poll if watch else None)
