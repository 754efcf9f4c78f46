"""Our .trc, .sto and .mot files, as OpenSim reads them and poses its own model with them."""

import re
import unittest
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import opensim
from exported import Array, Table, real_walk, scratch, shared, simulated
from numpy.testing import assert_allclose

opensim.Logger.removeFileSink()
opensim.Logger.setLevelString("error")

RAJAGOPAL = "data/opensim/Rajagopal_2015.osim"
LIMBS = {"thigh": "femur", "shank": "tibia", "foot": "calcn", "upper_arm": "humerus", "forearm": "radius", "hand": "hand"}
BONES = {"pelvis": "pelvis", "torso": "torso"} | {
    f"{limb}_{side}": f"{bone}_{side}" for limb, bone in LIMBS.items() for side in "lr"
}


def numbers(table: opensim.TimeSeriesTable) -> Array:
    """A copy of a table's values. The matrix that OpenSim gives is valid only while the table lives."""
    return np.array(table.getMatrix().to_numpy())


def markers_m(path: Path) -> dict[str, Array]:
    table = opensim.TimeSeriesTableVec3(str(path))
    assert table.getTableMetaDataAsString("Units") == "mm"
    values = numbers(table.flatten()).reshape(table.getNumRows(), -1, 3) / 1000
    return dict(zip(table.getColumnLabels(), values.transpose(1, 0, 2), strict=True))


def angle_deg(a: Array, b: Array) -> float:
    return float(np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b)), a @ b)))


class Figure:
    """The Rajagopal model with no coordinate locked or clamped, posed by a .mot."""

    def __init__(self, mot: Path) -> None:
        self.model = opensim.Model(str(shared(RAJAGOPAL)))
        for coordinate in self.model.getCoordinateSet():
            coordinate.set_locked(False)
            coordinate.set_clamped(False)
        self.state = self.model.initSystem()
        self.table = opensim.TimeSeriesTable(str(mot))
        # OpenSim itself decides, from the header and the model, which columns are in degrees.
        self.model.getSimbodyEngine().convertDegreesToRadians(self.table)

    def rows(self, step: int) -> Iterator[int]:
        values = numbers(self.table)
        for row in range(0, len(values), step):
            for name, value in zip(self.table.getColumnLabels(), values[row]):
                self.model.getCoordinateSet().get(name).setValue(self.state, value, False)
            self.model.realizePosition(self.state)
            yield row

    def origin_m(self, bone: str) -> Array:
        return np.array(self.model.getBodySet().get(bone).getPositionInGround(self.state).to_numpy())

    def axis(self, bone: str, x: float, y: float, z: float) -> Array:
        body = self.model.getBodySet().get(bone)
        return np.array(body.expressVectorInGround(self.state, opensim.Vec3(x, y, z)).to_numpy())


class Tables(unittest.TestCase):
    def test_trc_has_the_times_and_distances_of_the_csv(self) -> None:
        results, path = Table(simulated() / "full-body.csv"), simulated() / "full-body.trc"
        assert_allclose(opensim.TimeSeriesTableVec3(str(path)).getIndependentColumn(), results["time_s"])
        markers = markers_m(path)
        for name in ("hand_l", "knee_r", "head"):
            in_world = results.columns(name, "px", "py", "pz") - results.columns("pelvis", "px", "py", "pz")[0]
            in_ground = markers[name] - markers["pelvis"][0]
            assert_allclose(np.linalg.norm(in_ground, axis=1), np.linalg.norm(in_world, axis=1), atol=1e-4)
            assert_allclose(in_ground[:, 1], in_world[:, 2], atol=1e-4)

    def test_the_person_stands_on_the_floor_with_y_up_and_faces_along_x(self) -> None:
        start = {name: track[0] for name, track in markers_m(simulated() / "full-body.trc").items()}
        self.assertGreater(start["head"][1], start["pelvis"][1] + 0.5)
        self.assertAlmostEqual(start["foot_l_tip"][1], 0, delta=0.02)
        self.assertGreater(start["foot_l_tip"][0], start["ankle_l"][0] + 0.1)
        self.assertGreater(start["hip_r"][2], start["hip_l"][2] + 0.1)

    def test_sto_has_the_quaternions_of_the_csv(self) -> None:
        results = Table(simulated() / "full-body.csv")
        table = opensim.TimeSeriesTableQuaternion(str(simulated() / "full-body.sto"))
        self.assertEqual(float(table.getTableMetaDataAsString("DataRate")), 30)
        assert_allclose(table.getIndependentColumn(), results["time_s"])
        labels, values = table.getColumnLabels(), numbers(table.flatten())
        for body, bone in BONES.items():
            at = 4 * labels.index(f"{bone}_imu")
            assert_allclose(values[:, at : at + 4], results.columns(body, "qw", "qx", "qy", "qz"), atol=1e-6)


class OnTheModel(unittest.TestCase):
    def test_mot_turns_every_bone_as_the_segment_turned(self) -> None:
        """A wrong sign gives tens of degrees. What is left comes from that model's oblique axes."""
        figure, markers = Figure(simulated() / "full-body.mot"), markers_m(simulated() / "full-body.trc")
        limits_deg = {"pelvis": 0.1, "torso": 0.1, "thigh": 0.1, "upper_arm": 0.1, "shank": 16, "foot": 18}
        for row in figure.rows(step=5):
            for body, bone in BONES.items():
                for name, axis in (("x", figure.axis(bone, 1, 0, 0)), ("z", figure.axis(bone, 0, 0, 1))):
                    error_deg = angle_deg(axis, markers[f"{body}_{name}"][row] - markers[body][row])
                    self.assertLess(error_deg, limits_deg.get(re.sub("_[lr]$", "", body), 30), f"{body} {row}")
            hips_m = (figure.origin_m("femur_l") + figure.origin_m("femur_r")) / 2
            assert_allclose(hips_m, (markers["hip_l"][row] + markers["hip_r"][row]) / 2, atol=0.002)

    def assert_knees_bend_forward(self, mot: Path) -> None:
        figure = Figure(mot)
        ahead_m: dict[str, list[float]] = {"l": [], "r": []}
        for _ in figure.rows(step=4):
            self.assertGreater(figure.origin_m("humerus_r")[1], figure.origin_m("pelvis")[1] + 0.2)
            for side, distances in ahead_m.items():
                hip, knee, ankle = (figure.origin_m(f"{bone}_{side}") for bone in ("femur", "tibia", "talus"))
                distances.append(float((knee - (hip + ankle) / 2) @ figure.axis(f"femur_{side}", 1, 0, 0)))
        for distances in ahead_m.values():
            self.assertGreater(max(distances), 0.13)
            self.assertGreater(min(distances), -0.04)

    def test_knees_bend_the_right_way_in_a_simulated_walk(self) -> None:
        self.assert_knees_bend_forward(simulated() / "full-body.mot")

    def test_knees_bend_the_right_way_in_a_real_walk(self) -> None:
        self.assert_knees_bend_forward(real_walk() / "walk.mot")

    def test_opensense_places_the_sensors_with_the_settings_that_we_advise(self) -> None:
        advice = re.search(r"base_imu_label to (\w+) and base_heading_axis to (-?[xyz])", self.notes())
        assert advice
        placer = opensim.IMUPlacer()
        placer.set_model_file(str(shared(RAJAGOPAL)))
        placer.set_orientation_file_for_calibration(str(simulated() / "full-body.sto"))
        placer.set_sensor_to_opensim_rotations(opensim.Vec3(-1.5708, 0, 0))
        placer.set_base_imu_label(advice[1])
        placer.set_base_heading_axis(advice[2])
        placer.set_output_model_file(str(scratch() / "placed.osim"))
        self.assertTrue(placer.run(False))
        placed = placer.getCalibratedModel()
        state = placed.initSystem()
        placed.realizePosition(state)
        names = {frame.getName(): frame for frame in placed.getFrameList()}
        self.assertLessEqual({f"{bone}_imu" for bone in BONES.values()}, names.keys())
        # The model stands facing along x, so what we called the sensor's forward axis must do so too.
        forward = [(-1.0 if advice[2][0] == "-" else 1.0) * (axis == advice[2][-1]) for axis in "xyz"]
        found = names[advice[1]].expressVectorInGround(state, opensim.Vec3(*forward)).to_numpy()
        self.assertGreater(found[0], 0.55)

    def notes(self) -> str:
        return (simulated() / "notes.txt").read_text()
