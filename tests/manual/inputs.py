"""The files that the manual's commands take for granted, and the sheets that a reader fills in."""

import csv
import math
import shutil

DP_UM, TC_S = 82.72, 0.756
LATHE = "--lathe sim-lathe --tool diamond-r14 --depths 12.5,12.5,5 --feed 3"
SERPENTINE = f"serpentine --loops 11 --radius 1 --lead 8.2 --half-width 5 {LATHE}"
SLICE = "runnel slice chip.stl --resin reference-clear"
MORE_READINGS = "".join(
    f" && runnel runs measure 1 time_s={time_s} thickness_um={thickness_um}"
    for time_s, thickness_um in ((2, 105), (8, 218), (16, 277))
)


def renamed(profile, name):
    return f"""runnel profiles {profile} | sed 's/^name = .*/name = "{name}"/' >{name}.toml"""


# Simulated machines stand in for the real ones that the manual names.
MACHINES = {
    "my-rig.toml": renamed("sim-dlp", "my-rig"),
    "mars.toml": renamed("sim-msla", "mars"),
    "left.toml": renamed("sim-dlp", "left"),
}

RECIPES = {
    **MACHINES,
    "my.toml": renamed("reference-clear", "my"),
    "my-clear.toml": renamed("reference-clear", "my-clear"),
    "chip.rjob": f"{SLICE} --printer sim-dlp -o chip.rjob",
    "chip.goo": f"{SLICE} --printer elegoo-mars-5-ultra -o chip.goo",
    "chip.pm4u": f"{SLICE} --printer anycubic-mono-4-ultra -o chip.pm4u",
    "chip.sl1": f"{SLICE} --printer prusa-sl1 --layer 100 -o chip.sl1",
    "other.ctb": f"{SLICE} --printer elegoo-saturn -o other.ctb",
    "mixer.rjob": f"runnel cam {SERPENTINE} -o mixer.rjob",
    "slide.rjob": f"runnel cam slide.svg {LATHE} -o slide.rjob",
    "mine.nc": f"runnel cam slide.svg {LATHE} -o mine.nc",
    "mine.csv": f"runnel cam slide.svg {LATHE} -o mine.csv",
    "grey.csv": "runnel calibrate grey --printer sim-dlp -o grey.rjob",
    **{
        f"{time}s.csv": "runnel calibrate membranes --printer elegoo-mars-5-ultra "
        f"--times {time} -o {time}s.goo"
        for time in (6, 12)
    },
}


def write_drawing(path):
    import ezdxf

    drawing = ezdxf.new(units=ezdxf.units.MM)
    space = drawing.modelspace()
    space.add_lwpolyline([(0, 0), (75, 0), (75, 25), (0, 25)], close=True)
    space.add_lwpolyline([(20, 8), (25, 12.5), (55, 12.5)], dxfattribs={"layer": "flow"})
    space.add_line((20, 17), (25, 12.5), dxfattribs={"layer": "flow"})
    space.add_line((40, 12.5), (40, 13), dxfattribs={"layer": "traps"})
    space.add_circle((55.5, 12.5), 0.5, dxfattribs={"layer": "ports"})
    space.add_text("inlets")
    drawing.saveas(path)


def write_lens(path):
    """A shallow cone on a flat base."""
    angles = [2 * math.pi * step / 48 for step in range(48)]
    rim = [(1.27 * math.cos(angle), 1.27 * math.sin(angle), 0) for angle in angles]
    facets = []
    for one, other in zip(rim, rim[1:] + rim[:1]):
        for corners in ((one, other, (0, 0, 0.5)), (other, one, (0, 0, 0))):
            points = "".join("vertex {} {} {}\n".format(*corner) for corner in corners)
            facets.append(f"facet normal 0 0 0\nouter loop\n{points}endloop\nendfacet\n")
    path.write_text("solid lens\n" + "".join(facets) + "endsolid lens\n")


def writers(project):
    def copy_step(path):
        shutil.copy(project / "tests/geometry/step/bored-disc.step", path)

    return {
        "chip.dxf": write_drawing,
        "mask.dxf": write_drawing,
        "lens.stl": write_lens,
        "chip.step": copy_step,
        "mould.step": copy_step,
    }


def readings(row, scatter):
    """What a microscope would show, by the cure model."""
    if "gap_um" in row:
        return {"gap_um": 203 + scatter}
    if "angle_deg" in row:
        return {"angle_deg": 25 + scatter, "height_mm": 1.9 + scatter / 50, "reach_mm": 1.6}
    if "grey" in row:
        dose_s = 26 * int(row["grey"]) / 255
    elif "time_s" in row:
        dose_s = float(row["time_s"])
    else:
        return {}
    return {"thickness_um": DP_UM * math.log(dose_s / TC_S) + scatter}


def fill_in(sheet):
    """Fills the empty cells of a calibration sheet, and leaves any other CSV file alone."""
    with sheet.open() as file:
        heading = file.readline()
        if not heading.startswith(("strip,", "pair,")):
            return
        rows = list(csv.DictReader(file, heading.strip().split(",")))
    for number, row in enumerate(rows):
        for column, value in readings(row, number % 3 - 1).items():
            row[column] = row[column] or f"{value:.2f}"
    sheet.write_text(heading + "".join(",".join(row.values()) + "\n" for row in rows))
