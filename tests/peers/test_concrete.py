"""Reinforced concrete beside structuralcodes, on seeded random sections. Its units are N and mm."""

import json
import math
import random
import subprocess

import numpy as np
import pytest
from shapely import Point, Polygon, box
from structuralcodes.codes import ec2_2004 as ec2
from structuralcodes.geometry import SurfaceGeometry, add_reinforcement
from structuralcodes.materials.basic import GenericMaterial
from structuralcodes.materials.constitutive_laws import ElasticPlastic, ParabolaRectangle, UserDefined
from structuralcodes.sections import BeamSection

SEEDS = range(12)
ES = 200e3


@pytest.fixture
def calc(program):
    def run(name, **inputs):
        command = [program, "calc", name, "--input", "-", "--json"]
        done = subprocess.run(command, input=json.dumps(inputs), capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)["values"]

    return run


def agree(record_property, name, ours, theirs, share):
    record_property(name, abs(ours / theirs - 1))
    assert ours == pytest.approx(theirs, rel=share), name


def area(diameter):
    return math.pi * diameter**2 / 4


def row(count, diameter, half_width, z):
    return [(float(y), z, diameter) for y in np.linspace(-half_width, half_width, count)]


class Sample:
    """A random rectangle, T or circle about its centroid, with bars as (y, z, diameter)."""

    def __init__(self, seed, form, code="ec2", grades=(25, 30, 40, 50)):
        self.random = pick = random.Random(f"{seed} {form}")
        self.code, self.form, self.fck, self.fyk = code, form, pick.choice(grades), pick.choice([400, 500])
        self.b, self.h, self.inset = pick.randrange(250, 451, 50), pick.randrange(400, 801, 50), pick.randrange(40, 61)
        self.diameter, self.count = pick.choice([16, 20, 25]), pick.randint(3, 4)
        if form == "circle":
            radius, count = self.h / 2 - self.inset, pick.randint(6, 12)
            self.outline = Point(0, 0).buffer(self.h / 2, 48)
            self.outline = Point(0, 0).buffer(self.h / 2 * math.sqrt(area(self.h) / self.outline.area), 48)
            turns = np.arange(count) * math.tau / count
            self.bars = [(radius * math.cos(turn), radius * math.sin(turn), self.diameter) for turn in turns]
            return
        whole = box(-self.b / 2, 0, self.b / 2, self.h)
        if form == "tee":
            half = pick.randrange(300, 601, 50)
            whole = whole.union(box(-half, self.h - pick.randrange(60, 151, 10), half, self.h)).simplify(0)
        below = whole.centroid.y
        self.outline = Polygon([(y, z - below) for y, z in whole.exterior.coords])
        self.levels = [self.inset - below, self.h - self.inset - below]
        top = (self.count, self.diameter) if form == "column" else (2, 12)
        half = self.b / 2 - self.inset
        self.bars = row(self.count, self.diameter, half, self.levels[0]) + row(*top, half, self.levels[1])

    def inputs(self, with_bars=True):
        points = [[y / 1e3, z / 1e3] for y, z in self.outline.exterior.coords]
        section = {"type": "polygons", "regions": [{"material": "concrete", "points": points}]}
        if self.form == "circle":
            section = {"type": "rc_circle", "d": self.h / 1e3}
        if with_bars:
            section["bars"] = [{"y": y / 1e3, "z": z / 1e3, "d": d / 1e3} for y, z, d in self.bars]
        return {"section": section, "fck": 1e6 * self.fck, "fsk": 1e6 * self.fyk}

    def peer(self, concrete, steel, bars):
        """Each bar displaces its concrete."""
        shape = self.outline
        for y, z, d in bars:
            half = math.sqrt(area(d)) / 2
            shape = shape.difference(box(y - half, z - half, y + half, z + half))
        geometry = SurfaceGeometry(shape, GenericMaterial(2400, concrete), concrete=True)
        for y, z, d in bars:
            geometry = add_reinforcement(geometry, (y, z), d, GenericMaterial(7850, steel))
        return BeamSection(geometry).section_calculator

    def ultimate(self, bars=None):
        fck = self.fck
        strains = {"eps_0": -ec2.eps_c2(fck), "eps_u": -ec2.eps_cu2(fck), "n": ec2.n_parabolic_rectangular(fck)}
        concrete = ParabolaRectangle(ec2.fcd(fck, 1, 1.5), **strains)
        steel = ElasticPlastic(ES, ec2.fyd(self.fyk, 1.15), eps_su=0.01 if self.code == "ehe08" else 1.0)
        return self.peer(concrete, steel, bars or self.bars)

    def squash(self):
        return self.outline.area * self.fck / 1.5


@pytest.mark.parametrize("code", ["ec2", "ehe08"])
@pytest.mark.parametrize("form", ["rectangle", "tee"])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_beams_moment_of_resistance(calc, record_property, seed, form, code):
    sample = Sample(seed, form, code, (25, 30, 40, 50) + (60, 80) * (code == "ec2"))
    n, sign = sample.random.uniform(-0.2, 0.005) * sample.squash(), sample.random.choice([1, 1, -1])
    moment = abs(sample.ultimate().calculate_bending_strength(theta=0 if sign > 0 else math.pi, n=n).m_y) / 1e3
    ours = calc(f"{code}.beam", **sample.inputs(), n_ed=n, my_ed=sign * moment)
    agree(record_property, "my_rd", ours["my_rd"], moment, 3e-3)
    agree(record_property, "bending_ratio", ours["bending_ratio"], 1, 3e-3)


@pytest.mark.parametrize("code", ["ec2", "ehe08"])
@pytest.mark.parametrize("form", ["rectangle", "tee"])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_steel_that_a_beam_requires_carries_its_moment(calc, record_property, seed, form, code):
    sample = Sample(seed, form, code)
    web = sample.b * (sample.h - sample.inset) * sample.fck / 1.5
    n, moment = sample.random.uniform(-0.05, 0.05) * web, sample.random.uniform(0.12, 0.36) * web * sample.h / 1.1e3
    placed = {"cover": (sample.inset - 10) / 1e3, "bar_diameter": 0.02}
    ours = calc(f"{code}.beam", **sample.inputs(with_bars=False), **placed, n_ed=n, my_ed=moment)
    bars = []
    for level, steel in zip(sample.levels, [ours["as_bottom_required"], ours["as_top_required"]], strict=True):
        bars += row(4, math.sqrt(1e6 * steel / math.pi), sample.b / 2 - 40, level) if steel else []
    theirs = abs(sample.ultimate(bars).calculate_bending_strength(n=n).m_y) / 1e3
    agree(record_property, "required_steel", moment, theirs, 3e-3)


@pytest.mark.parametrize("code", ["ec2", "ehe08"])
@pytest.mark.parametrize("form", ["column", "circle"])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_column_in_biaxial_bending(calc, record_property, seed, form, code):
    sample = Sample(seed, form, code)
    n, turn = -sample.random.uniform(0.1, 0.6) * sample.squash(), sample.random.uniform(0.9, 1.25)
    limit = sample.ultimate().calculate_bending_strength(theta=turn, n=n)
    my, mz = abs(limit.m_y) / 1e3, abs(limit.m_z) / 1e3
    # So short a column has no second order, and an imperfection of 0.025 mm.
    ours = calc(f"{code}.column", **sample.inputs(), length=0.01, n_ed=n, my_ed_top=my, mz_ed_top=-mz)
    assert min(my, mz) > -n * max(0.02, sample.h / 2e4), "the least eccentricity would govern"
    agree(record_property, "biaxial", ours["bending_ratio"], 1, 3e-3)


@pytest.mark.parametrize("seed", range(40))
def test_shear(calc, record_property, seed):
    sample = Sample(seed, "rectangle", grades=(20, 30, 50, 70, 90))
    pick, fck, b, d = sample.random, sample.fck, sample.b, sample.h - sample.inset
    fcd, gross, slope = fck / 1.5, b * sample.h, pick.uniform(1, 2.5)
    compression, theta = pick.uniform(-0.02, 0.3) * gross * fcd, math.degrees(math.atan(1 / slope))
    leg, spacing, legs = pick.choice([6, 8, 10]), pick.randrange(75, 251, 25), pick.randint(2, 4)
    links = {"d": leg / 1e3, "spacing": spacing / 1e3, "legs": legs}
    plain = ec2.VRdc(fck, d, sample.count * area(sample.diameter), b, compression, gross, fcd)
    forces = {"n_ed": -compression, "my_ed": 1e4, "vz_ed": 3 * plain}
    ours = calc("ec2.beam", **sample.inputs(), **forces, links=links, cot_theta=slope)
    agree(record_property, "v_rd_c", ours["v_rd_c"], plain, 1e-6)
    linked = ec2.VRds(legs * area(leg), spacing, 0.9 * d, theta, sample.fyk)
    agree(record_property, "v_rd_s", ours["v_rd_s"], linked, 1e-6)
    # It raises αcw for any compression, which the standard allows only for prestress.
    agree(record_property, "v_rd_max", ours["v_rd_max"], ec2.VRdmax(b, 0.9 * d, fck, theta, 0, gross, fcd), 1e-6)
    needed = ec2.Asw_s_required(3 * plain, 0.9 * d, theta, sample.fyk / 1.15) / 1e3
    agree(record_property, "asw_required", ours["asw_required"], max(needed, ours["asw_min"]), 1e-6)


@pytest.mark.parametrize("form", ["rectangle", "tee"])
@pytest.mark.parametrize("seed", range(20))
def test_crack_width(calc, record_property, seed, form):
    sample = Sample(seed, form, grades=(25, 30, 40, 60))
    pick, h, d, steel = sample.random, sample.h, sample.h - sample.inset, sample.count * area(sample.diameter)
    is_short, creep = pick.random() < 0.3, pick.uniform(1, 3)
    moment, n = pick.uniform(100, 300) * steel * 0.9 * d, pick.uniform(-50, 20) * steel
    ecm = ec2.Ecm(ec2.fcm(sample.fck))
    modulus = ecm if is_short else ecm / (1 + creep)
    concrete = UserDefined([-0.1, 0, 0.1], [-0.1 * modulus, 0, 0])
    plane = sample.peer(concrete, ElasticPlastic(ES, 1e4), sample.bars).calculate_strain_profile(n, -moment, 0)
    stress = ES * (plane.eps_a + plane.chi_y * sample.levels[0])
    x = sample.levels[1] + sample.inset + plane.eps_a / plane.chi_y
    rho, cover = ec2.rho_p_eff(steel, 0, 0, sample.b * ec2.hc_eff(h, d, x)), sample.inset - sample.diameter / 2
    kt = ec2.kt("short" if is_short else "long")
    strain = ec2.eps_sm_eps_cm(stress, ec2.alpha_e(ES, ecm), rho, kt, ec2.fctm(sample.fck), ES)
    spacing = ec2.sr_max_close(cover, sample.diameter, rho, ec2.k1("bond"), ec2.k2(0))
    if (sample.b - 2 * sample.inset) / (sample.count - 1) > ec2.w_spacing(cover, sample.diameter):
        spacing = ec2.sr_max_far(h, x)

    duration = {"short_term": True} if is_short else {"creep_coefficient": creep}
    exposure = pick.choice(["XC1", "XC3", "XD1", "XS2"])
    ours = calc("ec2.crack_width", **sample.inputs(), **duration, n=n, my=moment / 1e3, exposure=exposure)
    agree(record_property, "sigma_s", ours["sigma_s"], 1e6 * stress, 1e-3)
    agree(record_property, "wk", ours["wk"], ec2.wk(spacing, strain) / 1e3, 1e-3)
    assert ours["w_max"] == pytest.approx(ec2.w_max(exposure, "qp") / 1e3)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_layers_of_a_slab_carry_its_forces(calc, record_property, seed):
    sample = Sample(seed, "rectangle")
    h, pick = sample.random.randrange(180, 351, 10), sample.random
    sample.outline = box(-500, -h / 2, 500, h / 2)
    scale = h * sample.fck / 1.5 * 1e3
    mx, mxy, nx = pick.uniform(0.04, 0.12) * scale * h / 1e3, pick.uniform(0, 0.02) * scale * h / 1e3, 0.0
    if seed % 2:
        mxy, nx = 0.0, pick.uniform(-0.05, 0.05) * scale
    materials = {"fck": 1e6 * sample.fck, "fsk": 1e6 * sample.fyk}
    ours = calc("ec2.wood_armer", **materials, thickness=h / 1e3, cover=0.025, mx=mx, mxy=mxy, nx=nx)
    bars = row(8, math.sqrt(1e6 * ours["as_bottom_x"] / (2 * math.pi)), 430, 31 - h / 2)
    theirs = abs(sample.ultimate(bars).calculate_bending_strength(n=nx).m_y) / 1e3
    agree(record_property, "slab_steel", mx + mxy, theirs, 3e-3)
