"""Times Open3D's global registration recipe on one scan, and prints the seconds and the pose as JSON.

Arguments: two files of little-endian doubles. The first holds points of the reference's surface, each followed by
its normal, and the second the scan's points. Imports, reading and all work on the reference are left untimed.
"""

import json
import sys
import time

import numpy
import open3d

GRID_MM = 0.15
MATCH_MM = 1.5 * GRID_MM
pipeline = open3d.pipelines.registration


def vectors(array):
    return open3d.utility.Vector3dVector(numpy.ascontiguousarray(array))


def describe(cloud):
    """Thins a cloud and gives each remaining point its FPFH descriptor."""
    nearby = open3d.geometry.KDTreeSearchParamHybrid
    thinned = cloud.voxel_down_sample(voxel_size=GRID_MM)
    thinned.estimate_normals(nearby(radius=2 * GRID_MM, max_nn=30))
    thinned.orient_normals_towards_camera_location(thinned.get_center())
    return thinned, pipeline.compute_fpfh_feature(thinned, nearby(radius=5 * GRID_MM, max_nn=100))


def register(scan, reference, described_reference):
    source, source_descriptors = describe(scan)
    target, target_descriptors = described_reference
    guess = pipeline.registration_ransac_based_on_feature_matching(
        source,
        target,
        source_descriptors,
        target_descriptors,
        mutual_filter=True,
        max_correspondence_distance=MATCH_MM,
        ransac_n=3,
        checkers=[
            pipeline.CorrespondenceCheckerBasedOnEdgeLength(0.9),
            pipeline.CorrespondenceCheckerBasedOnDistance(MATCH_MM),
        ],
        criteria=pipeline.RANSACConvergenceCriteria(max_iteration=100_000, confidence=0.999),
    )
    to_plane = pipeline.TransformationEstimationPointToPlane()
    return pipeline.registration_icp(scan, reference, GRID_MM, guess.transformation, to_plane).transformation


def main(surface_path, scan_path):
    surface = numpy.fromfile(surface_path, "<f8").reshape(-1, 6)
    reference = open3d.geometry.PointCloud(vectors(surface[:, :3]))
    reference.normals = vectors(surface[:, 3:])
    described_reference = describe(reference)
    scan = open3d.geometry.PointCloud(vectors(numpy.fromfile(scan_path, "<f8").reshape(-1, 3)))
    began = time.perf_counter()
    matrix = register(scan, reference, described_reference)
    seconds = time.perf_counter() - began
    answer = {"seconds": seconds, "rotation": matrix[:3, :3].ravel().tolist(), "translation": matrix[:3, 3].tolist()}
    print(json.dumps(answer))


main(*sys.argv[1:])
