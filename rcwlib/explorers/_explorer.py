"""The base class of the explorers."""

import html
import json
from collections import namedtuple
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from typing import Any, ClassVar

import anywidget
import numpy as np
import traitlets
from IPython.display import display

from . import _bundle, _saved, _still, _words
from ._charts import Panel
from ._rows import SEEDS, Results, Rows, Settings, collect


class Explorer(anywidget.AnyWidget):
    """A live figure. Its controls are traits: set, observe and link them as with any ipywidget.

    Every explorer also has the trait `seed`, from 0 to 99: the `rng` of its simulations.
    """

    _esm = traitlets.Unicode().tag(sync=True)
    _spec = traitlets.Dict().tag(sync=True)
    seed = traitlets.Int(1, min=0, max=len(SEEDS) - 1).tag(sync=True)

    _title: ClassVar[str]
    _panels: ClassVar[Sequence[Panel]]
    # A sentence shows once the programs have quoted all its fields that are not controls.
    _sentences: ClassVar[Sequence[str]]
    _analysis: ClassVar[Callable[[Settings, Rows], None]]
    _simulation: ClassVar[Callable[[Settings, int, Rows], None] | None] = None
    _random: ClassVar[bool] = True  # whether the seed matters
    _steps: ClassVar[int] = 0  # the simulation is called once for each, and may be dropped between
    _played: ClassVar[str | None] = None  # the slider that a Play button moves on
    _view: ClassVar[str | None] = None  # JavaScript of its own, in web/views
    _own_layout: ClassVar[bool] = False  # it has no programs, and its view's `layOut` draws it all
    _array_types: ClassVar[Mapping[str, str]] = {}  # more settings, from the view or `_arrays`

    def __init__(self, **settings: Any) -> None:
        if unknown := sorted(set(settings) - set(self.trait_names())):
            known = ", ".join([*self._controls(), *self._tagged("pattern"), "seed"])
            raise TypeError(f"{type(self).__name__} has no control {unknown[0]!r}; it has {known}")
        script = _bundle.script(type(self), _bundle.WEB / "widget.js")
        super().__init__(**{"_esm": script, **settings})
        self._spec = {
            "name": self._owner().__name__,
            "title": self._title,
            "controls": [{"name": name, **spec} for name, spec in self._controls().items()],
            "panels": [asdict(panel) for panel in self._panels],
            "sentences": list(self._sentences),
            "settings": [*self._owner()._controls(), "seed", *self._owner()._array_types],
            "patterns": self._tagged("pattern"),
            "played": self._played,
            "view": self._view,
            "own_layout": self._own_layout,
            "steps": self._steps,
            "seeds": len(SEEDS) if self._random else 0,
            "initial": self._settings(),
        }

    def summary(self) -> str:
        """The sentences under the chart, computed in Python for the present settings."""
        return self._describe(self._results())

    @classmethod
    def _controls(cls) -> dict[str, dict[str, Any]]:
        return cls._tagged("control")

    @classmethod
    def _tagged(cls, tag: str) -> dict[str, Any]:
        """The tag's value for each trait that has it, in the order of their definition."""
        owners = reversed(cls.__mro__)
        traits = {name: value for owner in owners for name, value in vars(owner).items()}
        return {
            name: trait.metadata[tag]
            for name, trait in traits.items()
            if isinstance(trait, traitlets.TraitType) and tag in trait.metadata
        }

    @classmethod
    def _owner(cls) -> "type[Explorer]":
        """The class that names its script and WebAssembly. A subclass may share its parent's."""
        return next(kind for kind in cls.__mro__ if {"_analysis", "_own_layout"} & set(vars(kind)))

    def _settings(self) -> dict[str, Any]:
        names = *self._controls(), *self._tagged("pattern"), "seed"
        return {name: getattr(self, name) for name in names}

    def _arrays(self) -> Mapping[str, Any]:
        """What the view gives the programs in a browser, for when Python runs them."""
        return {}

    def _inputs(self) -> Settings:
        """The settings as the programs take them."""
        values = {name: getattr(self, name) for name in [*self._controls(), "seed"]}
        for name, control in self._controls().items():
            if isinstance(values[name], str):
                values[name] = control["stops"].index(values[name])
        for name, array in self._arrays().items():
            values[name] = np.ascontiguousarray(array, self._array_types[name])
        return namedtuple("Settings", values)(**values)

    def _results(self) -> Results:
        rows: Rows = []
        kind, settings = type(self), self._inputs()
        kind._analysis(settings, rows)
        if kind._simulation is not None:
            for step in range(self._steps):
                kind._simulation(settings, step, rows)
        return collect(rows)

    def _describe(self, results: Results) -> str:
        quoted = {name: rows[-1, 0] for name, rows in results.items()}
        return _words.fill_in(self._sentences, self._inputs()._asdict() | quoted)

    def __repr__(self) -> str:
        settings = ", ".join(f"{name}={value!r}" for name, value in self._settings().items())
        return f"{type(self).__name__}({settings})"

    @property
    def _ipython_display_(self) -> Callable[[], None] | None:
        """IPython calls this in place of `_repr_mimebundle_`, unless it is None."""
        return self._display_with_spare if _saved.is_wanted() else None

    def _display_with_spare(self) -> None:
        data, metadata = super()._repr_mimebundle_() or ({}, {})
        still = self._still()
        display({**data, "text/html": self._element(still)}, metadata=metadata, raw=True)
        display({"text/html": _saved.spare_picture(still), "text/plain": ""}, raw=True)

    def _repr_mimebundle_(self, **kwargs: Any) -> Any:
        """The widget, and for static pages a picture that the site's script brings to life."""
        data, metadata = super()._repr_mimebundle_(**kwargs) or ({}, {})
        data["text/html"] = self._element(self._still())
        return data, metadata

    def _still_panels(self, results: Results) -> Sequence[Panel]:
        return self._panels

    def _still(self) -> str:
        """The charts as a picture, the settings that they show, and the sentences, in HTML."""
        results = self._results()
        words = f"<p>{html.escape(self._describe(results))}</p>"
        picture = _still.data_url(self._still_panels(results), results)
        settings = f'<div class="rcw-settings">{html.escape(self._readings())}</div>'
        return f'<img alt="{html.escape(self._title)}" src="{picture}">{settings}{words}'

    def _readings(self) -> str:
        """What each control reads, for a picture that has no controls beside it."""
        readings = []
        for name, control in self._controls().items():
            value = getattr(self, name)
            if "names" in control:
                reading = control["names"][control["stops"].index(value)]
            else:
                reading = _words.fill_in([control["text"]], {"": value})
            readings.append(f"{control['label']}: {reading}")
        return " · ".join(readings)

    def _state(self) -> dict[str, Any]:
        """What a static page has in place of the widget's model."""
        return {**self._settings(), "_spec": self._spec}

    def _element(self, content: str = "") -> str:
        """The element from which the site's script starts this explorer."""
        state = html.escape(json.dumps(self._state()))
        attributes = f'data-rcw-kind="{self._spec["name"]}" data-rcw-explorer="{state}"'
        return f'<div class="rcw-explorer" {attributes}>{content}</div>'
