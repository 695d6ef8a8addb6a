"""Edits to the routes that a study's modelled traffic sails."""

from simcore.errors import InputError
from simcore.study.settings import StudySettings
from simcore.traffic.routes import Route
from simcore.traffic.streams import Stream, passages_of
from simcore.workflow.workflow import Workflow


def with_route(workflow: Workflow, name: str, route: Route, streams: list[Stream]) -> StudySettings:
    """The route and those streams, added or replaced. It is refused if any stream would then touch land."""
    settings = workflow.study.settings
    by_name = {stream.name: stream for stream in settings.streams}
    if name not in settings.routes and any(stream.name in by_name for stream in streams):
        raise InputError(f"A stream is already named '{name}'. Give the route another name.")
    settings = settings.changed(
        routes={**settings.routes, name: route}, streams=tuple((by_name | {s.name: s for s in streams}).values())
    )
    for stream in streams:
        passages_of(stream, settings.routes, workflow.pilotage())
    return settings


def without_route(settings: StudySettings, name: str) -> StudySettings:
    """And without the streams that sail it alone."""
    streams = tuple(stream for stream in settings.streams if stream.route_names != {name})
    if users := [stream.name for stream in streams if name in stream.route_names]:
        raise InputError(f"'{name}' is part of the way of {users[0]}, so it cannot go.")
    return settings.changed(
        routes={key: route for key, route in settings.routes.items() if key != name}, streams=streams
    )
