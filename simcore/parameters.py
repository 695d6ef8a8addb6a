"""One definition of each parameter, which feeds validation, forms, sensitivity and the docs."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field
from pydantic.fields import FieldInfo

Origin = Literal["published", "derived", "assumed", "user"]


class Settings(BaseModel):
    """An immutable, validated part of a study."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def changed(self, **changes: Any) -> Self:
        """A validated copy."""
        return self.model_validate({**dict(self), **changes})

    def value_at(self, path: str) -> Any:
        """The value at a path such as `drift.leeway_laden`, or None if its section is absent."""
        name, _, rest = path.partition(".")
        value = getattr(self, name)
        return value.value_at(rest) if rest and value is not None else value

    def changed_at(self, path: str, value: Any) -> Self:
        """A validated copy with one value replaced, at a path such as `drift.leeway_laden`."""
        name, _, rest = path.partition(".")
        return self.changed(**{name: getattr(self, name).changed_at(rest, value) if rest else value})


def parameter(
    default: Any,
    title: str,
    origin: Origin,
    help: str,
    *,
    unit: str = "",
    span: tuple[Any, Any] | None = None,
    refined: Any = None,
    needs: str = "",
    **limits: Any,
) -> Any:
    """A field of some `Settings`. `span` is the low and high value of its sensitivity bar.

    `default` is its value in the published method, and `refined` that in the refined one, if it differs.
    `needs` names a switch in the same section, without which this parameter has no effect.
    """
    extra: dict[str, Any] = {"origin": origin, "unit": unit, "span": span, "refined": refined, "needs": needs}
    return Field(default, title=title, description=help, json_schema_extra=extra, **limits)


@dataclass(frozen=True)
class Parameter:
    path: str
    title: str
    help: str
    unit: str
    origin: Origin
    span: tuple[Any, Any] | None
    value: Any
    default: Any
    refined: Any
    """Its value in the refined method, or None if that is the default too."""
    is_idle: bool
    """Whether the switch that it needs is off."""
    minimum: float | None
    maximum: float | None
    annotation: Any


def limits_of(field: FieldInfo) -> dict[str, float]:
    return {key: getattr(m, key) for m in field.metadata for key in ("ge", "le") if hasattr(m, key)}


def _origin(value: Any, default: Any, declared: dict[str, Any]) -> Origin:
    origin: Origin = declared["origin"]
    if value == default:
        return origin
    if declared["refined"] is None or value != declared["refined"]:
        return "user"
    # The papers published the default, and not our departure from it.
    return "assumed" if origin == "published" else origin


def own_parameters(settings: Settings, prefix: str = "") -> Iterator[Parameter]:
    """The parameters declared on `settings` itself. One that has neither method's value is the user's."""
    for name, field in type(settings).model_fields.items():
        if isinstance(field.json_schema_extra, dict):
            extra: dict[str, Any] = field.json_schema_extra
            value = getattr(settings, name)
            limits = limits_of(field)
            yield Parameter(
                path=prefix + name,
                title=field.title or name,
                help=field.description or "",
                unit=extra["unit"],
                origin=_origin(value, field.default, extra),
                span=extra["span"],
                value=value,
                default=field.default,
                refined=extra["refined"],
                is_idle=bool(extra["needs"]) and not getattr(settings, extra["needs"]),
                minimum=limits.get("ge"),
                maximum=limits.get("le"),
                annotation=field.annotation,
            )


def all_parameters(settings: Settings, prefix: str = "") -> Iterator[Parameter]:
    """The parameters of `settings` and of its sections."""
    yield from own_parameters(settings, prefix)
    for name, value in settings:
        if isinstance(value, Settings):
            yield from all_parameters(value, f"{prefix}{name}.")
