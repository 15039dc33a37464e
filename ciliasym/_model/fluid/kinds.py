"""The fluids that a cilium can beat in, and the names by which files know them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._model.fluid.green import Green, TensorGreen
from ciliasym.generated.fluids import FROM_CONDITIONS, PACKAGES

if TYPE_CHECKING:
    import sympy

    Condition = Callable[[sympy.Matrix, sympy.Matrix], Sequence[sympy.Expr]]


@dataclass(frozen=True)
class Fluid:
    """What lies round the cilia: `Wall`, `Channel`, `Layer`, `Unbounded`, `FreeSurface` or yours.

    Parameters
    ----------
    bead_radius : float
        The radius of the beads that the fluid couples, in the model's unit of length. At 0 they
        are point forces.

    Raises
    ------
    InputError
        If it is made directly. Use one of the five kinds, `from_conditions`, `from_tensor` or
        `named`.

    Examples
    --------
    >>> isinstance(cs.Wall(), cs.Fluid)
    True
    """

    bead_radius: float = 0.0

    def __post_init__(self) -> None:
        if type(self) is Fluid:
            raise InputError(
                "Fluid is no fluid itself; use Wall, Channel, Layer, Unbounded, FreeSurface, "
                "Fluid.from_conditions or Fluid.from_tensor"
            )
        radius = checks.non_negative("bead_radius", self.bead_radius)
        object.__setattr__(self, "bead_radius", radius + 0.0)

    def tensor(self, target: ArrayLike, source: ArrayLike, viscosity: float = 1.0) -> Reals:
        """The Green's function G: a force F on a bead at `source` moves one at `target` at G·F.

        Parameters
        ----------
        target, source : array_like, shape (..., 3)
            Positions, in the model's unit of length. They broadcast.
        viscosity : float
            In force × time / length².

        Returns
        -------
        ndarray, shape (..., 3, 3)
            In velocity per force, with rows by the component of the velocity. With a
            `bead_radius`, it holds for beads that do not overlap.

        Raises
        ------
        InputError
            If the two coincide, or one lies beyond a boundary.

        Examples
        --------
        >>> print(cs.Wall().tensor([0.9, 0.4, 1.15], [0, 0, 0.85])[0].round(5))
        [0.04383 0.01336 0.00125]
        """
        viscosity = checks.positive("viscosity", viscosity)
        at, origin = checks.broadcast(
            target=in_fluid("target", target, self), source=in_fluid("source", source, self)
        )
        distance = np.hypot.reduce(at - origin, axis=-1)
        if (distance == 0).any():
            raise InputError(
                "target and source coincide, where the flow is infinite; move them apart"
            )
        place = (*np.moveaxis(at - origin, -1, 0)[:2], at[..., 2], origin[..., 2])
        return self._tensor(place, distance) / viscosity

    @staticmethod
    def from_tensor(G: "sympy.MatrixBase", name: str, *, bounded: bool | None = None) -> "Fluid":
        """A fluid of your own, from its Green's function.

        It serves pairs, open arrays and lattices with `neighbours`. No symmetry is assumed.
        Where the terms of G cancel, it is worked out with more digits, which is slower. Give exact
        numbers for that: a float that SymPy has rounded brings a warning if it could matter.

        Parameters
        ----------
        G : sympy.Matrix, shape (3, 3)
            The velocity per force at unit viscosity, with rows by the component of the velocity,
            in `symbolic.x`, `y` (the target less the source), `z` (the target's height) and `z0`
            (the source's). Lengths are in the model's unit.
        name : str
            What files store in its place. To use one, define the fluid again first. A result also
            holds a digest of G, and so finds its own formula or warns; in a model file a name
            means its latest definition.
        bounded : bool, optional
            Whether the fluid ends at z = 0. By default it does, unless G holds only z − z0.

        Returns
        -------
        Fluid

        Raises
        ------
        InputError
            If G is not a real 3 × 3 matrix in those symbols alone, or the name is taken by a
            fluid of the package.

        Examples
        --------
        >>> import sympy
        >>> from ciliasym import symbolic as sym
        >>> screening = sympy.exp(-sympy.sqrt(sym.x**2 + sym.y**2) / 2)
        >>> cs.Fluid.from_tensor(screening * sym.green(cs.Unbounded()), name="screened")
        <Fluid 'screened', from a tensor>
        """
        from ciliasym.derive import tensors

        _require_free(name)
        try:
            formula = tensors.formula_of(G)
            ends = tensors.knows_height(formula) if bounded is None else bounded
            green = TensorGreen(name, formula=formula, ends_at_wall=checks.flag("bounded", ends))
            green.formulas()
        except ValueError as error:
            raise InputError(f"G cannot be a fluid's tensor: {error}") from None
        return _defined(green, here=True)

    @staticmethod
    def from_conditions(
        floor: "Condition",
        ceiling: "Condition | None" = None,
        depth: float | None = None,
        name: str = "from conditions",
        *,
        ends: str = "open",
        bead_radius: float = 0.0,
    ) -> "Fluid":
        """A fluid of your own, from the conditions on a flat floor and ceiling.

        SymPy solves Stokes' equations under them, proves the result and generates its code, which
        takes a few seconds. The fluid then serves wherever `Channel` does. If the conditions prefer
        a direction along the floor, it serves where one `from_tensor` does, and slowly.

        Parameters
        ----------
        floor : callable
            Takes the velocity u and the stress σ·e_z at z = 0, each with three components, and
            gives three linear expressions that vanish there. The viscosity is 1, and lengths are
            in the model's unit.
        ceiling : callable, optional
            The same at z = `depth`. The stress is still σ·e_z, so a slip length has the other sign.
        depth : float, optional
            The height of the ceiling.
        name : str
            What files store in place of the conditions, as for `from_tensor`.
        ends : {"open", "closed"}
            As for `Channel`.
        bead_radius : float
            The radius of the beads that the fluid couples. At 0 they are point forces.

        Returns
        -------
        Fluid

        Raises
        ------
        InputError
            If the conditions are not linear, do not fix the flow, or would do work on the fluid;
            or if only one of `ceiling` and `depth` is given.

        Examples
        --------
        >>> def slip(u, stress):
        ...     return [u[0] - 0.2 * stress[0], u[1] - 0.2 * stress[1], u[2]]
        >>> cs.Fluid.from_conditions(slip, name="slip")
        <Fluid 'slip', from conditions, bead_radius=0.0>
        """
        from ciliasym._model.fluid.conditions import StatedFluid, require_digits
        from ciliasym.derive import boundaries

        _require_free(name)
        if (ceiling is None) != (depth is None):
            raise InputError("a ceiling and its depth go together; give both or neither")
        try:
            text = boundaries.text_of(floor, ceiling)
            fluid = StatedFluid(bead_radius, name=name, conditions=text, depth=depth, ends=ends)
            require_digits(fluid)
        except boundaries.ConditionError as error:
            raise InputError(f"these conditions give no fluid: {error}") from None
        return made_known(fluid, here=True)

    @staticmethod
    def named(name: str, bead_radius: float = 0.0, **parameters: Any) -> "Fluid":
        """A fluid by its name: one that has a file in derive/fluids, or one of your own.

        Parameters
        ----------
        name : str
            Such as "Wall".
        bead_radius : float
            In the model's unit of length.
        **parameters : float or str
            A value for each of the fluid's parameters, such as `depth`.

        Returns
        -------
        Fluid

        Raises
        ------
        InputError
            If no fluid has that name in this process, or the parameters are not its own.

        Examples
        --------
        >>> cs.Fluid.named("FreeSurface", bead_radius=0.1)
        FreeSurface(bead_radius=0.1)
        """
        from ciliasym._model.fluid.conditions import generated_fluid

        # A user's fluid may bear the name of one of these. Only ours needs parameters.
        is_ours = checks.instance("name", name, str) in FROM_CONDITIONS
        if is_ours and (parameters or name not in _latest_by_name()):
            return generated_fluid(name, bead_radius, parameters)
        if name not in PACKAGES:
            radius = {"bead_radius": bead_radius} if bead_radius else {}
            return _defined_earlier(name)._with(radius | parameters)
        wanted = Green(name).formulas().PARAMETERS
        if set(wanted) != set(parameters):
            raise InputError(
                f"the fluid {name} takes {', '.join(['bead_radius', *wanted])}, and was given "
                f"{', '.join(['bead_radius', *parameters])}; give just those"
            )
        if name in _SHIPPED:
            return _SHIPPED[name](bead_radius)
        values = tuple((key, checks.real(key, parameters[key])) for key in wanted)
        Green(name).formulas("green")  # loads the formula as it stands at this moment
        return DerivedFluid(bead_radius, name, values)

    @property
    def _green(self) -> Green:
        return Green(type(self).__name__, self._radii)

    @property
    def _radii(self) -> tuple[float, ...]:
        return (self.bead_radius,) * 2 if self.bead_radius else ()

    def _tensor(self, place: tuple[Reals, ...], distance: Reals) -> Reals:
        # G goes as 1/length, so working in units of the distance keeps its powers in range.
        lengths = (length / distance for length in (*place, *self._radii))
        return self._green.formulas("green").tensor(*lengths) / distance[..., None, None]

    def _description(self) -> dict[str, Any]:
        return {"kind": self._green.name, "bead_radius": self.bead_radius}

    def _with(self, arguments: Mapping[str, Any]) -> "Fluid":
        """A user's fluid with what a file says of it besides its name."""
        if given := [key for key, value in arguments.items() if key != "bead_radius" or value]:
            raise InputError(
                f"the fluid {self._green.name!r} is a bare tensor and has no {given[0]}; "
                "leave it out"
            )
        return self


@dataclass(frozen=True)
class Wall(Fluid):
    """Fluid above a flat wall at z = 0, on which it does not slip. This is the default.

    Parameters
    ----------
    bead_radius : float
        The radius of the beads that the fluid couples, in the model's unit of length. At 0 the
        Green's function is Blake's tensor, and otherwise the Rotne-Prager-Blake tensor.

    Examples
    --------
    >>> cs.Cilium(radius=0.2, height=1, size=0.05, fluid=cs.Wall(bead_radius=0.1)).fluid
    Wall(bead_radius=0.1)
    """


@dataclass(frozen=True)
class Unbounded(Fluid):
    """Fluid that fills all space. Its flows fall as 1/r, so a lattice needs `neighbours`.

    Parameters
    ----------
    bead_radius : float
        The radius of the beads that the fluid couples, in the model's unit of length. At 0 the
        Green's function is Oseen's tensor, and otherwise the Rotne-Prager tensor.

    Examples
    --------
    >>> print((8 * np.pi * cs.Unbounded().tensor([1, 0, 0], [0, 0, 0])).diagonal().round(9))
    [2. 1. 1.]
    """


@dataclass(frozen=True)
class FreeSurface(Fluid):
    """Fluid that ends at a flat surface z = 0 which bears no shear, as water does at air.

    Its flows fall as 1/r, so a lattice needs `neighbours`.

    Parameters
    ----------
    bead_radius : float
        The radius of the beads that the fluid couples, in the model's unit of length.

    Examples
    --------
    >>> print(cs.FreeSurface().tensor([0.9, 0.4, 1.15], [0, 0, 0.85])[0].round(5))
    [0.08893 0.01442 0.00338]
    """


@dataclass(frozen=True, repr=False)
class DerivedFluid(Fluid):
    """A fluid that a user added to derive/fluids. Its parameters may be lengths."""

    name: str = ""
    parameters: tuple[tuple[str, float], ...] = ()

    @property
    def _green(self) -> Green:
        return Green(self.name, self._radii, tuple(value for _, value in self.parameters))

    def _tensor(self, place: tuple[Reals, ...], distance: Reals) -> Reals:
        return self._green.tensor(*place)

    def _description(self) -> dict[str, Any]:
        return super()._description() | dict(self.parameters)

    def __repr__(self) -> str:
        values = (("bead_radius", self.bead_radius), *self.parameters)
        return f"Fluid.named({self.name!r}, {', '.join(f'{k}={v!r}' for k, v in values)})"


@dataclass(frozen=True, repr=False)
class TensorFluid(Fluid):
    """The fluid that `Fluid.from_tensor` gives. Two are equal only if their formulas are."""

    green: TensorGreen = field(kw_only=True)

    def __post_init__(self) -> None:
        if self.bead_radius:
            raise InputError(f"{self!r} takes no bead_radius; put the beads' size into the tensor")

    @property
    def _green(self) -> Green:
        return self.green

    def _tensor(self, place: tuple[Reals, ...], distance: Reals) -> Reals:
        return self.green.tensor(*place)

    def _description(self) -> dict[str, Any]:
        return {"kind": "from_tensor", "name": self.green.name}

    def __reduce__(self) -> tuple[Any, ...]:
        return _defined, (self.green,)  # so that a worker knows the name too

    def __repr__(self) -> str:
        return f"<Fluid {self.green.name!r}, from a tensor>"


_SHIPPED: dict[str, type[Fluid]] = {kind.__name__: kind for kind in (Wall, Unbounded, FreeSurface)}
# Each user's fluid that this process knows, oldest first, and whether it was defined here. The
# others were unpickled, which is how a worker gets them.
_USERS_FLUIDS: dict[Fluid, bool] = {}


def _require_free(name: str) -> None:
    if not checks.instance("name", name, str).strip() or name in PACKAGES:
        raise InputError(f"name = {name!r} is blank or taken by the package; give another")


def _defined(green: TensorGreen, here: bool = False) -> Fluid:
    return made_known(TensorFluid(green=green), here)


def made_known(fluid: Fluid, here: bool = False) -> Fluid:
    """A user's fluid, which its name now finds. A copy does not count as a new definition."""
    if here or not _USERS_FLUIDS.get(fluid):
        _USERS_FLUIDS.pop(fluid, None)
        _USERS_FLUIDS[fluid] = here
    return fluid


def _latest_by_name() -> dict[str, Fluid]:
    """The latest fluid of each name that was defined here, or failing that unpickled."""
    known = sorted(_USERS_FLUIDS.copy().items(), key=lambda entry: entry[1])
    return {fluid._green.name: fluid for fluid, _ in known}


def _defined_earlier(name: str) -> Fluid:
    if name not in (latest := _latest_by_name()):
        choices = ", ".join([*PACKAGES, *FROM_CONDITIONS, *latest])
        raise InputError(
            f"no fluid is named {name!r} here; choose from {choices}. A file stores only the name "
            f"of a fluid of your own, so first define it again with Fluid.from_tensor(G, "
            f"name={name!r}) or Fluid.from_conditions"
        )
    return latest[name]


def green_of(fluid: Fluid) -> Green:
    """The generated functions of `fluid`."""
    return fluid._green


def describe_fluid(fluid: Fluid, *, fingerprint: bool = False) -> dict[str, Any]:
    """The plain data by which files name a fluid. Only a user's fluid has a `fingerprint`."""
    if fingerprint and type(fluid).__name__ != fluid._green.name:
        return fluid._description() | {"fingerprint": fluid._green.fingerprint}
    return fluid._description()


def described_fluid(data: Mapping[str, Any]) -> Fluid:
    """The fluid that `describe_fluid` described, found by its fingerprint or else by its name."""
    name, stored = data.get("name", data["kind"]), data.get("fingerprint", "")
    arguments = {key: data[key] for key in data if key not in ("kind", "name", "fingerprint")}
    for known in _USERS_FLUIDS.copy():
        if known._green.name == name and known._green.fingerprint == stored:
            return known._with(arguments)
    fluid = (
        _defined_earlier(name)._with(arguments)
        if "name" in data
        else Fluid.named(name, **arguments)
    )
    if stored and stored != fluid._green.fingerprint:
        checks.warn(
            f"this result was made with another formula for the fluid {name!r} than the one that "
            "is defined here, which is used in its place; unless the two differ only in how they "
            "are written, define the earlier one again"
        )
    return fluid


def in_fluid(name: str, points: ArrayLike, fluid: Fluid) -> Reals:
    """`points` as an array (..., 3), none of them behind the wall or above the ceiling."""
    array, green = checks.vectors(name, points, 3), green_of(fluid)
    if (array[..., 2] > green.depth).any():
        raise InputError(
            f"{name} has z = {array[..., 2].max():g}, above the ceiling; the fluid fills "
            f"0 ≤ z ≤ {green.depth:g}"
        )
    if green.bounded and (array[..., 2] < 0).any():
        raise InputError(
            f"{name} has z = {array[..., 2].min():g}, behind the wall; the fluid fills z ≥ 0"
        )
    return array


def blake(target: ArrayLike, source: ArrayLike, viscosity: float = 1.0) -> Reals:
    """The Blake tensor G: a force F at `source` above a no-slip wall moves fluid at G·F.

    Parameters
    ----------
    target, source : array_like, shape (..., 3)
        Where the flow is wanted and where the force acts, in units of length. They broadcast.
    viscosity : float
        In force × time / length².

    Returns
    -------
    ndarray, shape (..., 3, 3)
        In velocity per force, with rows by the component of the velocity.

    Raises
    ------
    InputError
        If the two coincide, or one lies behind the wall.

    Examples
    --------
    >>> print(cs.blake([0.9, 0.4, 1.15], [0, 0, 0.85])[2].round(5))
    [ 0.0165   0.00733 -0.00022]
    """
    return Wall().tensor(target, source, viscosity)
