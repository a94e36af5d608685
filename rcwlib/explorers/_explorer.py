"""The widget that all explorers are."""

import html
import json
from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any, ClassVar

import anywidget
import numpy as np
import traitlets

from ..kernels._jit import Floats
from . import _bundle, _still
from ._rows import SEEDS, VALUE, Rows
from ._spec import Panel
from ._words import fill_in


class Explorer(anywidget.AnyWidget):
    """A live figure. Its controls are traits: set, observe and link them as with any ipywidget.

    Every explorer also has the trait `seed`, from 0 to 99: the `rng` of its simulations.
    """

    _esm = _bundle.widget_module()
    _spec = traitlets.Dict().tag(sync=True)
    seed = traitlets.Int(1, min=0, max=len(SEEDS) - 1).tag(sync=True)

    _title: ClassVar[str]
    _panels: ClassVar[Sequence[Panel]]
    # A sentence shows once the programs have quoted all its fields. _words.py has the styles.
    _sentences: ClassVar[Sequence[str]]
    _analysis: ClassVar[Callable[[Floats, Rows], None]]
    _simulation: ClassVar[Callable[[Floats, int, Rows], None] | None] = None
    _random: ClassVar[bool] = True  # whether the seed matters
    _steps: ClassVar[int] = 0  # the simulation is called once for each, and may be dropped between

    def __init__(self, **settings: Any) -> None:
        if unknown := sorted(set(settings) - set(self.trait_names())):
            known = ", ".join([*self._controls(), "seed"])
            raise TypeError(f"{type(self).__name__} has no control {unknown[0]!r}; it has {known}")
        super().__init__(**settings)
        self._spec = {
            "name": type(self).__name__,
            "title": self._title,
            "controls": [{"name": name, **spec} for name, spec in self._controls().items()],
            "panels": [asdict(panel) for panel in self._panels],
            "sentences": list(self._sentences),
            "steps": self._steps,
            "seeds": len(SEEDS) if self._random else 0,
            "initial": self._settings(),
        }

    def summary(self) -> str:
        """The sentences under the chart, computed in Python for the present settings."""
        return self._describe(self._rows())

    @classmethod
    def _controls(cls) -> dict[str, dict[str, Any]]:
        owners = reversed(cls.__mro__)
        traits = {name: value for owner in owners for name, value in vars(owner).items()}
        return {
            name: trait.metadata["control"]
            for name, trait in traits.items()
            if isinstance(trait, traitlets.TraitType) and "control" in trait.metadata
        }

    def _settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in [*self._controls(), "seed"]}

    def _vector(self) -> Floats:
        values = self._settings()
        for name, control in self._controls().items():
            if "names" in control:
                values[name] = control["stops"].index(values[name])
        return np.array(list(values.values()), float)

    def _rows(self) -> Floats:
        rows: Rows = []
        kind = type(self)
        kind._analysis(self._vector(), rows)
        if kind._simulation is not None:
            for step in range(self._steps):
                kind._simulation(self._vector(), step, rows)
        return np.reshape(rows, (-1, 4))

    def _describe(self, rows: Floats) -> str:
        values = {int(number): value for _, number, value, _ in rows[rows[:, 0] == VALUE]}
        return fill_in(self._sentences, values)

    def __repr__(self) -> str:
        settings = ", ".join(f"{name}={value!r}" for name, value in self._settings().items())
        return f"{type(self).__name__}({settings})"

    def _repr_mimebundle_(self, **kwargs: Any) -> Any:
        """The widget, and for static pages a picture that the site's script brings to life."""
        data, metadata = super()._repr_mimebundle_(**kwargs) or ({}, {})
        rows = self._rows()
        picture, words = _still.data_url(self._panels, rows), html.escape(self._describe(rows))
        still = f'<img alt="{html.escape(self._title)}" src="{picture}"><p>{words}</p>'
        data["text/html"] = self._element(still)
        return data, metadata

    def _element(self, content: str = "") -> str:
        """The element from which the site's script starts this explorer."""
        state = html.escape(json.dumps({**self._settings(), "_spec": self._spec}))
        return f'<div class="rcw-explorer" data-rcw-explorer="{state}">{content}</div>'
